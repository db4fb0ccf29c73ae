"""The model by its update rule alone, and random cases for it. No code is shared with fjbv."""

import networkx as nx
import numpy as np


def influence(graph):
    position = {node: i for i, node in enumerate(graph)}
    W = np.zeros((len(graph), len(graph)))
    for u, v, w in graph.edges(data="weight", default=1):
        W[position[v], position[u]] += w
        if not graph.is_directed() and u != v:
            W[position[u], position[v]] += w
    totals = W.sum(axis=1, keepdims=True)
    return W / np.where(totals > 0, totals, 1)


def trajectory(W, s, start):
    """Opinions step by step, until they stop moving."""
    path = [np.array(start, float)]
    for _ in range(200_000):
        path.append(s * (W @ path[-1]) + (1 - s) * path[0])
        if np.abs(path[-1] - path[-2]).max() < 1e-15 and len(path) > 12:
            return np.array(path)
    raise AssertionError("the oracle did not settle")


def experiment(W, s, sources):
    pinned = np.isin(np.arange(W.shape[0]), sources)
    return trajectory(W, np.where(pinned, 0, s), pinned)


def response(graph, s):
    W = influence(graph)
    return np.array([experiment(W, s, [a])[-1] for a in range(len(W))])


def means(R):
    n = len(R)
    return np.column_stack([R.sum(axis=1) - 1, R.sum(axis=0) - 1]) / (n - 1)


def random_case(seed, ones=True):
    """A small weighted multigraph with loops, maybe disconnected, and its susceptibilities.

    Some nodes are stubborn. With ``ones``, some or all have s = 1, so I − SW is often singular.
    """
    random = np.random.default_rng(seed)
    n = int(random.integers(2, 11))
    graph = nx.MultiGraph() if seed % 4 == 0 else nx.MultiDiGraph()
    graph.add_nodes_from(f"n{i}" for i in random.permutation(n))
    for u, v in random.integers(n, size=(random.integers(0, 3 * n), 2)):
        graph.add_edge(f"n{u}", f"n{v}", weight=random.uniform(0.3, 3))
    s = random.uniform(0.05, 0.95, n)
    s[random.random(n) < 0.15] = 0
    if ones:
        s[random.random(n) < (0.3, 0.8, 1)[seed % 3]] = 1
    return graph, s
