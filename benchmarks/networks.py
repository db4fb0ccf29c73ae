"""The networks that the benchmarks run on, beyond the paper's eight."""

import io

import numpy as np
import pandas as pd
import scipy.sparse as sp

import fjbv
from fjbv.datasets.download import SOURCES, Source, fetch
from fjbv.inputs.arcs import ArcList

# From the data sets of Menczer, Fortunato and Davis, "A First Course in Network Science".
_ADDRESS = SOURCES["conover"].url.partition("icwsm_polarization")[0]
_HASHES = {
    "email-Enron": "e5244b875bd950ddb7e3f464a678b90982169ee2c5185a112d193b57a5b3a2a4",
    "enwiki_math": "e4b2e7f0aafe77c5424e9c5d92e0e454076e47f832d0bac94e914d2117e49e35",
    "tech-RL-caida": "51eab5fa5733d38683d274528ddbd8d77a7796ffca60023f1efe2ae8a0f8d700",
}
FILES = {
    stem: Source(f"large/{stem}.edges.gz", f"{_ADDRESS}{stem}/{stem}.edges.gz", sha256)
    for stem, sha256 in _HASHES.items()
}
_UNDIRECTED = ", undirected"
LARGE = ["enwiki_math", "email-Enron", "email-Enron" + _UNDIRECTED, "tech-RL-caida" + _UNDIRECTED]


def network(name: str) -> fjbv.Network:
    """One of the paper's networks, or one of ``LARGE``."""
    if name not in LARGE:
        return fjbv.load(name)
    stem = name.removesuffix(_UNDIRECTED)
    content = io.BytesIO(fetch(stem, FILES[stem]))
    table = pd.read_csv(content, sep=r"\s+", header=None, comment="#", compression="gzip")
    labels, codes = np.unique(table[[0, 1]].to_numpy().ravel(), return_inverse=True)
    weights = table[2].to_numpy(float) if stem == "email-Enron" else None
    return fjbv.Network(ArcList(labels, codes[0::2], codes[1::2], weights, name == stem))


def heavy_tailed(nodes: int, arcs: int, seed: int = 0) -> fjbv.Network:
    """A weighted digraph with exactly ``arcs`` arcs, whose degrees have a tail of exponent 2.5.

    Both ends of an arc are drawn in proportion to rank^(−2/3), so hubs both send and receive. A
    third of the arcs are reciprocated, so that short cycles matter.
    """
    random = np.random.default_rng(seed)
    label = random.permutation(nodes)
    keys = np.empty(0, np.int64)
    while len(keys) < arcs:
        count = arcs - len(keys)
        u, v = (label[(nodes * random.random(count) ** 3).astype(np.int64)] for _ in range(2))
        u, v = u[u != v], v[u != v]
        fresh = np.concatenate([(v * nodes + u)[: count // 6], u * nodes + v])[:count]
        keys = np.sort(np.concatenate([keys, fresh]))
        keys = keys[np.diff(keys, prepend=-1) > 0]
    weights = random.geometric(0.5, arcs).astype(float)
    return fjbv.Network(sp.coo_array((weights, np.divmod(keys, nodes)), (nodes, nodes)))


def profile(graph: fjbv.Network) -> np.ndarray:
    """The first of the paper's Beta(4, 2) profiles."""
    return fjbv.draw_profiles(graph, 1)[0].to_numpy()
