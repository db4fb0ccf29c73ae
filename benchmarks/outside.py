"""Comparisons with other libraries."""

from importlib.metadata import version
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

import fjbv
from benchmarks.measuring import timed, unanalysed
from benchmarks.networks import network, profile
from fjbv.resolvent import choose_solver
from fjbv.runtime.threads import thread_count


def pagerank(name: str) -> dict[str, Any]:
    """``scores`` and networkx's PageRank at its defaults, both from the same networkx graph."""
    loaded = network(name)
    graph, s = loaded.to_networkx(), profile(loaded)
    return {
        "seconds": timed(lambda: fjbv.scores(graph, s))[0],
        "baseline_seconds": timed(lambda: nx.pagerank(graph))[0],
    }


def forest(name: str, epsilon: float) -> dict[str, Any]:
    """The diagonal of (I + L)⁻¹ on the simple undirected graph: G[a, a] / (1 + d) at s = d/(1 + d).

    NetworKit's ForestCentrality estimates it to within ``epsilon`` from spanning trees.
    """
    import networkit as nk

    A = network(name).adjacency
    upper = sp.triu((A + A.T) > 0, k=1).tocoo()
    graph = fjbv.Network((upper + upper.T).astype(float))
    d = graph.in_strength.to_numpy()

    def diagonal(method: str) -> np.ndarray:
        return choose_solver(unanalysed(graph), method)(d / (1 + d)).diagonal() / (1 + d)

    nk.setNumberOfThreads(thread_count())
    nk.setSeed(0, True)
    theirs = nk.Graph(len(d))
    theirs.addEdges((upper.row.astype(np.uint64), upper.col.astype(np.uint64)))
    augmented, root = nk.graphtools.createAugmentedGraph(theirs)

    def sampled() -> np.ndarray:
        algorithm = nk.centrality.ForestCentrality(augmented, root, epsilon)
        algorithm.run()
        return np.array(algorithm.getDiagonal())[: len(d)]

    exact_seconds, exact = timed(lambda: diagonal("exact"))
    seconds, estimate = timed(lambda: diagonal("estimate"))
    baseline_seconds, outside = timed(sampled)
    return {
        "exact_seconds": exact_seconds,
        "seconds": seconds,
        "mean_error": float(np.abs(estimate / exact - 1).mean()),
        "baseline_seconds": baseline_seconds,
        "baseline_mean_error": float(np.abs(outside / exact - 1).mean()),
        "networkit": version("networkit"),
    }
