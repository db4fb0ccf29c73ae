"""Shortest paths between all pairs of a graph that may be nearly complete."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from fjbv.runtime.progress import progress_bar

_ENTRIES_AT_ONCE = 2**21  # small enough for Ctrl-C and the progress bar to answer promptly
_PRODUCTS_PER_SEARCH = 50  # on a complete graph, a search costs as much as this many products
_NEAREST = 8
_SUM_ROUNDING = 1e-12
_WIDEST_RANGE = 1e7


def hop_counts(arcs: np.ndarray) -> np.ndarray:
    """The fewest arcs from each row to each column of a Boolean matrix; ``inf`` out of reach.

    A dense graph has few layers, and each is one matrix product. Deeper ones are searched.
    """
    n, count = len(arcs), np.count_nonzero(arcs)
    hops, dense, sparse = np.where(arcs, 1, np.inf), arcs.astype(np.float32), sp.csr_array(arcs)
    np.fill_diagonal(hops, 0)
    for sources in batches(n, n, "hops"):
        block, front = hops[sources], arcs[sources]
        for step in range(2, 2 + _PRODUCTS_PER_SEARCH * count // n**2):
            front = (front.astype(np.float32) @ dense > 0) & np.isinf(block)
            block[front] = step
            if not front.any():
                break
        if (deep := front.any(axis=1)).any():
            block[deep] = csgraph.dijkstra(sparse, indices=sources[deep], unweighted=True)
        hops[sources] = block
    return hops


def without_detours(lengths: np.ndarray, tolerance: float) -> sp.csr_array:
    """The arcs of a matrix of lengths, ``inf`` where there is none, less most that no path needs.

    Paths along each node's few shortest arcs bound the distances. An arc that is longer than its
    bound, by more than the part ``tolerance``, lies on no shortest path.
    """
    n, exists = len(lengths), np.isfinite(lengths)
    k = min(_NEAREST, n) - 1
    nearest = lengths <= np.partition(lengths, k, axis=0)[k]
    nearest |= lengths <= np.partition(lengths, k, axis=1)[:, [k]]
    skeleton = sp.csr_array(np.where(nearest & exists, lengths, 0))
    for sources in batches(n, n + skeleton.nnz, "detours"):
        bound = csgraph.dijkstra(skeleton, indices=sources)
        exists[sources] &= lengths[sources] <= bound * (1 + tolerance)
    return sp.csr_array(np.where(exists, lengths, 0))


def betweenness(lengths: sp.csr_array) -> np.ndarray:
    """Each node's share of the shortest paths between two others, summed over ordered pairs."""
    n, arcs = lengths.shape[0], lengths.tocoo()
    total, senders = np.zeros(n), np.unique(arcs.row)
    for batch in batches(len(senders), n + arcs.nnz, "shortest paths"):
        distance = csgraph.dijkstra(lengths, indices=senders[batch])
        distance[np.isinf(distance)] = np.nan
        if np.nanmax(distance) > _WIDEST_RANGE * arcs.data.min():
            return _betweenness_in_integers(arcs)
        total += _dependencies(arcs, distance)
    return total


def _dependencies(arcs: sp.coo_array, distance: np.ndarray) -> np.ndarray:
    """Brandes's two recurrences, for the sources whose distances are the rows (NaN out of reach).

    Each source gets a copy of the nodes, nearest first. The arcs on its shortest paths then form
    a triangular matrix T. One solve with I − T counts the paths, and one with its transpose
    hands each target's share back along them.
    """
    size, n = distance.size, distance.shape[1]
    by_node = np.ascontiguousarray(distance.T)
    tight = by_node[arcs.row] + arcs.data[:, None] <= (by_node * (1 + _SUM_ROUNDING))[arcs.col]
    arc, source = np.nonzero(tight)
    place = distance.argsort().argsort() + np.arange(0, size, n)[:, None]
    heads, tails = place[source, arcs.col[arc]], place[source, arcs.row[arc]]
    T = sp.csc_array(
        (np.ones(len(arc)), (heads.astype(np.intc), tails.astype(np.intc))), (size,) * 2
    )
    factors = splu(sp.eye_array(size, format="csc") - T, "NATURAL", 0, relax=1, panel_size=1)
    is_source = np.arange(size) % n == 0
    paths = factors.solve(is_source.astype(float))
    shares = factors.solve(1 / np.maximum(paths, 1), "T")
    return np.where(is_source, 0, paths * (T.T @ shares))[place].sum(axis=0)


def _betweenness_in_integers(arcs: sp.coo_array) -> np.ndarray:
    """The slow way, for lengths of at least 1 so unequal that rounding would hide short arcs."""
    import networkx as nx

    exact = [int(Fraction(length) * 2**52) for length in arcs.data]
    graph = nx.empty_graph(arcs.shape[0], nx.DiGraph)
    graph.add_weighted_edges_from(zip(arcs.row.tolist(), arcs.col.tolist(), exact, strict=True))
    found = nx.betweenness_centrality(graph, normalized=False, weight="weight")
    return np.array(list(found.values()))


def batches(n: int, entries_per_source: int, what: str) -> Iterator[np.ndarray]:
    """The numbers below n, in parts that each fit a little memory."""
    size = max(1, _ENTRIES_AT_ONCE // entries_per_source)
    parts = [np.arange(start, min(start + size, n)) for start in range(0, n, size)]
    return progress_bar(parts, len(parts), what)
