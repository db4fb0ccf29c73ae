"""Markowitz ordering: eliminate next the node with the least in-degree × out-degree."""

import heapq

import numpy as np

from fjbv.solvers.kernels import SMALLEST_CORE, kernel

_EMPTY = -1
_DENSE_ADVANTAGE = 64  # dense multiply-adds that take as long as one sparse one, per core entry


@kernel
def _slot(pool: np.ndarray, start: int, size: int, item: int) -> int:
    """Where ``item`` is, or belongs, in the hash set ``pool[start : start + size]``."""
    probe = (item * 2654435761 >> 15) & (size - 1)
    while pool[start + probe] != item and pool[start + probe] != _EMPTY:
        probe = (probe + 1) & (size - 1)
    return start + probe


@kernel
def _move(
    pool: np.ndarray, top: int, line: np.ndarray, extra: int, gone: np.ndarray, hashed: bool
) -> int:
    """Move a row (a hash set) or a column (a list) to ``top``, with room for ``extra`` items.

    ``line`` holds its start, size, used slots and live items. Eliminated nodes are left behind.
    Returns the new top of the pool, or −1 if it is full.
    """
    start, old = line[0], line[1] if hashed else line[2]
    size = 4
    while size < (2 if hashed else 1) * (line[3] + line[3] // 4 + extra):
        size *= 2
    if top + size > len(pool):
        return -1
    for p in range(top, top + size):
        pool[p] = _EMPTY
    used = 0
    for p in range(start, start + old):
        item = pool[p]
        if item != _EMPTY and not gone[item]:
            pool[_slot(pool, top, size, item) if hashed else top + used] = item
            used += 1
    line[0], line[1], line[2] = top, size, used
    return top + size


@kernel
def _connect(
    pool: np.ndarray,
    top: int,
    rows: np.ndarray,
    columns: np.ndarray,
    gone: np.ndarray,
    i: int,
    targets: np.ndarray,
) -> int:
    """Add the entries (i, j), for j in ``targets``, that are new and off the diagonal."""
    start, size = rows[i, 0], rows[i, 1]
    for j in targets:
        if j == i or (size and pool[_slot(pool, start, size, j)] == j):
            continue
        if 2 * rows[i, 2] >= size:
            top = _move(pool, top, rows[i], len(targets) if size == 0 else 1, gone, True)
            start, size = rows[i, 0], rows[i, 1]
        if top >= 0 and columns[j, 2] == columns[j, 1]:
            top = _move(pool, top, columns[j], 1, gone, False)
        if top < 0:
            break
        pool[_slot(pool, start, size, j)] = j
        pool[columns[j, 0] + columns[j, 2]] = i
        for field in (2, 3):
            rows[i, field] += 1
            columns[j, field] += 1
    return top


@kernel
def eliminate(
    indptr: np.ndarray,
    indices: np.ndarray,
    component: np.ndarray,
    remaining: np.ndarray,
    pool: np.ndarray,
    largest_core: int,
    most_work: float,
    pulse: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, float]:
    """Eliminate nodes, on the pattern alone, until each strong component is best left dense.

    The pattern holds the entries within components, whose sizes ``remaining`` counts down.
    Returns the pivots in order; where in ``pool`` each pivot's column of L and row of U lie, each
    as a start and an end; and the number of multiply-adds. If work or space runs out it stops
    early, and these pivots are valid with all other nodes in the cores.
    """
    n = len(component)
    rows, columns = np.zeros((n, 4), np.int64), np.zeros((n, 4), np.int64)
    gone, dense = np.zeros(n, np.bool_), np.zeros(len(remaining), np.bool_)
    pivots, spans = np.empty(n, np.int64), np.empty((n, 4), np.int64)
    top, count, work = 0, 0, 0.0
    for i in range(n):
        if top >= 0 and not pulse[1]:
            top = _connect(pool, top, rows, columns, gone, i, indices[indptr[i] : indptr[i + 1]])

    # A node is queued again only when its cost falls; a risen cost shows when it is popped.
    queued = np.empty(n, np.int64)
    queue = [np.int64(0) for _ in range(0)]
    for i in range(n):
        queued[i] = min(rows[i, 3] * columns[i, 3], 2**31)
        heapq.heappush(queue, queued[i] * n + i)
    while queue and top >= 0 and not pulse[1]:
        key, k = divmod(heapq.heappop(queue), n)
        if gone[k] or dense[component[k]] or key != queued[k]:
            continue
        cost, left = min(rows[k, 3] * columns[k, 3], 2**31), remaining[component[k]]
        if cost > key:
            queued[k] = cost
            heapq.heappush(queue, cost * n + k)
            continue
        if SMALLEST_CORE <= left <= largest_core and cost * _DENSE_ADVANTAGE > left * left:
            dense[component[k]] = True
            continue
        start, split = top, top + columns[k, 3]
        end = split + rows[k, 3]
        if end > len(pool) or work + float(cost) * max(1, left - largest_core) > most_work:
            break
        for first, size in ((columns[k, 0], columns[k, 2]), (rows[k, 0], rows[k, 1])):
            for p in range(first, first + size):
                if pool[p] != _EMPTY and not gone[pool[p]]:
                    pool[top] = pool[p]
                    top += 1
        gone[k], pivots[count] = True, k
        spans[count, 0], spans[count, 1] = start, split
        spans[count, 2], spans[count, 3] = split, end
        count, work, pulse[0] = count + 1, work + cost, count
        remaining[component[k]] -= 1
        for p in range(split, end):
            columns[pool[p], 3] -= 1
        for p in range(start, split):
            rows[pool[p], 3] -= 1
            if top >= 0:
                top = _connect(pool, top, rows, columns, gone, np.int64(pool[p]), pool[split:end])
        for p in range(start, end):
            cost = rows[pool[p], 3] * columns[pool[p], 3]
            if cost < queued[pool[p]]:
                queued[pool[p]] = cost
                heapq.heappush(queue, cost * n + pool[p])
    return pivots[:count], spans[:count], work
