"""The paper's eight networks."""

import gzip
import json
from collections.abc import Callable

import numpy as np

from fjbv.arcs import ArcList, from_networkx
from fjbv.datasets import synthetic
from fjbv.datasets.download import fetch

TITLES = {
    "karate": "Karate club",
    "email": "email-Eu-core",
    "lesmis": "Les Misérables",
    "erdos_renyi": "Erdős–Rényi",
    "dcsbm": "Block model",
    "preferential": "Preferential attachment",
    "conover": "Conover retweets",
    "congress": "Congress Twitter",
}
"""What to call each network, in the paper's order."""

PUBLISHED_SIZES = {
    "karate": (34, 156),
    "email": (986, 24_929),
    "lesmis": (77, 508),
    "conover": (18_470, 48_365),
    "congress": (475, 13_289),
}
"""The paper's node and arc counts for the observed networks."""


def _karate() -> ArcList:
    import networkx as nx

    return from_networkx(nx.karate_club_graph(), None)


def _lesmis() -> ArcList:
    import networkx as nx

    return from_networkx(nx.les_miserables_graph(), "weight")


def _numbered(pairs: np.ndarray) -> ArcList:
    """Arcs between numbered nodes, with the nodes in rising order."""
    labels, codes = np.unique(pairs.ravel(), return_inverse=True)
    return ArcList(labels, codes[0::2], codes[1::2])


def _email() -> ArcList:
    pairs = np.array(fetch("email").split(), dtype=np.int64).reshape(-1, 2)
    return _numbered(pairs[pairs[:, 0] != pairs[:, 1]])


def _conover() -> ArcList:
    lines = gzip.decompress(fetch("conover")).splitlines()
    return _numbered(np.array([line.split(b"\t", 2)[:2] for line in lines], dtype=np.int64))


def _congress() -> ArcList:
    (data,) = json.loads(fetch("congress"))
    names, targets = data["usernameList"], data["outList"]
    return ArcList(
        labels=names,
        sources=np.repeat(np.arange(len(names)), [len(row) for row in targets]),
        targets=np.concatenate(targets).astype(np.int64),
        weights=np.concatenate(data["outWeight"]),
        weight_name="outWeight",
    )


BUILDERS: dict[str, Callable[[], ArcList]] = {
    "karate": _karate,
    "email": _email,
    "lesmis": _lesmis,
    "erdos_renyi": synthetic.erdos_renyi,
    "dcsbm": synthetic.block_model,
    "preferential": synthetic.preferential_attachment,
    "conover": _conover,
    "congress": _congress,
}
