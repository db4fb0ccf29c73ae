"""Broadcasting and reception scores, without forming the response matrix."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from fjbv.network import as_network
from fjbv.resolvent import resolvent
from fjbv.solvers.reachability import closed_classes
from fjbv.values import susceptibilities


def scores(graph: Any, susceptibility: Any, weight: Hashable | None = "weight") -> pd.DataFrame:
    """Every node's broadcasting and reception score."""
    network = as_network(graph, weight)
    s = susceptibilities(network, susceptibility)
    W, n = network._W, network.n_nodes

    # A source inside a closed class carries the whole class to 1, and a source outside never
    # moves it. So hold the class fixed, and let each member act as all of them together.
    classes = closed_classes(W, s)
    closed = classes >= 0
    s[closed] = 0
    G = resolvent(network, s)
    g = G.diagonal()
    load = 1 / g
    load[closed] = np.bincount(classes[closed])[classes[closed]]
    column_sums, row_sums = G.solve_transposed(np.ones(n)), G.solve(load)
    residual = max(
        np.abs(column_sums - W.T @ (s * column_sums) - 1).max(),
        np.abs(row_sums - s * (W @ row_sums) - load).max(),
    )
    sent = column_sums / g
    sent[closed] = np.bincount(classes[closed], column_sums[closed])[classes[closed]]
    table = pd.DataFrame(
        {"broadcasting": (sent - 1) / (n - 1), "reception": (row_sums - 1) / (n - 1)},
        index=network.nodes,
    )
    table.attrs.update(method=G.method, exact=True, residual=float(residual))
    return table
