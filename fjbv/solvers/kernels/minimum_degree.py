"""Markowitz's order for a symmetric pattern, found without writing out the fill.

Eliminating a node joins its neighbours into a clique, so the list of them stands for all of its
fill. A later clique that takes in one member takes in all, and the earlier list is passed over.
"""

import heapq

import numpy as np

from fjbv.solvers.kernels import SMALLEST_CORE, kernel

_DENSE_ADVANTAGE = 40  # as in ordering, but here a sparse pivot costs little to order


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
    """As ``ordering.eliminate``. A pivot's column of L and row of U are one list in ``pool``."""
    n, room = len(component), len(pool) // 3
    # Beside each member of a clique lie the clique's number and that node's previous membership.
    clique, previous = pool[room : 2 * room], pool[2 * room :]
    latest, seen = np.full(n, -1, np.int32), np.full(n, -1, np.int64)
    gone, absorbed = np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    dense = np.zeros(len(remaining), np.bool_)
    pivots, spans = np.empty(n, np.int64), np.empty((n, 4), np.int64)
    top, count, work, scan = 0, 0, 0.0, 0

    # queued ≤ least ≤ degree. A node's true degree is worked out only when it could be next.
    queued, least = np.empty(n, np.int64), np.empty(n, np.int64)
    queue = [np.int64(0) for _ in range(0)]
    for i in range(n):
        queued[i] = least[i] = max(indptr[i + 1] - indptr[i] - 1, 0)
        heapq.heappush(queue, queued[i] * n + i)
    while queue and not pulse[1]:
        key, k = divmod(heapq.heappop(queue), n)
        if gone[k] or dense[component[k]] or key != queued[k]:
            continue
        if least[k] > key:
            queued[k] = least[k]
            heapq.heappush(queue, least[k] * n + k)
            continue
        left = remaining[component[k]]
        if top + left > room:
            break
        scan, end = scan + 1, top
        seen[k] = scan
        for p in range(indptr[k], indptr[k + 1]):
            if not gone[indices[p]] and indices[p] != k:
                pool[end], seen[indices[p]] = indices[p], scan
                end += 1
        p, latest[k] = latest[k], -1
        while p >= 0:
            following, c = previous[p], clique[p]
            if not absorbed[c]:
                previous[p], latest[k] = latest[k], p
                for q in range(spans[c, 0], spans[c, 1]):
                    if seen[pool[q]] != scan:
                        pool[end], seen[pool[q]] = pool[q], scan
                        end += 1
            p = following
        degree = end - top
        if degree > key:
            queued[k] = least[k] = degree
            heapq.heappush(queue, degree * n + k)
            continue
        if SMALLEST_CORE <= left <= largest_core and degree**2 * _DENSE_ADVANTAGE > left**2:
            dense[component[k]] = True
            continue
        if work + float(degree) ** 2 * max(1, left - largest_core) > most_work:
            break
        p = latest[k]
        while p >= 0:
            absorbed[clique[p]], p = True, previous[p]
        for p in range(top, end):
            i = pool[p]
            clique[p], previous[p], latest[i] = count, latest[i], p
            least[i] = max(least[i], degree) - 1
            if least[i] < queued[i]:
                queued[i] = max(least[i] // 2, degree - 1)  # low enough to last a while
                heapq.heappush(queue, queued[i] * n + i)
        gone[k], pivots[count] = True, k
        spans[count, 0], spans[count, 1], spans[count, 2], spans[count, 3] = top, end, top, end
        top, count, work = end, count + 1, work + degree**2
        remaining[component[k]] -= 1
        pulse[0] = count
    return pivots[:count], spans[:count], work
