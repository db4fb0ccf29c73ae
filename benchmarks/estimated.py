"""The estimator's accuracy on real networks, and its cost as n grows and as s nears 1."""

from typing import Any

import numpy as np

import fjbv
from benchmarks.measuring import peak_gigabytes, timed, unanalysed
from benchmarks.networks import heavy_tailed, network, profile
from fjbv.ranking import top_overlap
from fjbv.resolvent import choose_solver


def accuracy(name: str, susceptibility: float | None = None) -> dict[str, Any]:
    """Default estimates against exact scores. Coverage counts the nodes that were sampled."""
    graph = network(name)
    s = profile(graph) if susceptibility is None else np.full(graph.n_nodes, susceptibility)
    seconds, estimate = timed(lambda: fjbv.scores(graph, s, method="estimate"), 0.5)
    exact = fjbv.scores(graph, s, method="exact")
    # 1 + (n − 1)B is a solved column sum over g, so it has the relative error of the diagonal.
    offset = 1 / (graph.n_nodes - 1)
    error = np.abs((exact["broadcasting"] + offset) / (estimate["broadcasting"] + offset) - 1)
    sampled = estimate["broadcasting_se"] > 0
    result = {
        "seconds": seconds,
        "mean_error": float(error.mean()),
        "mean_error_sampled": float(error[sampled].mean()),
        "largest_error": float(error.max()),
    }
    for score in ("broadcasting", "reception"):
        covered = np.abs(estimate[score] - exact[score]) <= 1.96 * estimate[f"{score}_se"]
        result[f"{score}_top_100"] = top_overlap(estimate[score], exact[score], 100)
        result[f"{score}_coverage"] = float(covered[sampled].mean())
    return result


def scaling(nodes: int, susceptibility: float | None = None) -> dict[str, Any]:
    """Ten arcs a node: the default call and the estimator against the two solves alone."""
    graph = heavy_tailed(nodes, 10 * nodes)
    s = profile(graph) if susceptibility is None else np.full(nodes, susceptibility)
    result: dict[str, Any] = {}
    result["estimate_seconds"], table = timed(lambda: fjbv.scores(graph, s, method="estimate"), 1)
    result["residual"], result["estimate_peak_gb"] = table.attrs["residual"], peak_gigabytes()
    if susceptibility is None:
        result["seconds"], table = timed(lambda: fjbv.scores(unanalysed(graph), s), 1)
        result["method"], result["peak_gb"] = table.attrs["method"], peak_gigabytes()
    G, ones = choose_solver(graph, "estimate")(s), np.ones(nodes)
    load = 1 / G.diagonal()
    result["baseline_seconds"] = timed(lambda: (G.solve_transposed(ones), G.solve(load)), 1)[0]
    return result
