"""What the evidence chapters compute beyond the paper's batch."""

from collections.abc import Callable
from functools import cache, partial

import pandas as pd

from fjbv.book.evidence import alterations
from fjbv.book.evidence.mistakes import MISTAKES, recompute, reverse
from fjbv.datasets import TITLES
from fjbv.datasets.networks import load
from fjbv.network import Network

REVERSED = "preferential_reversed"

_OBSERVED = ["karate", "email", "lesmis", "conover", "congress"]
NETWORKS = {
    "mistakes": _OBSERVED,
    "by_degree": _OBSERVED,
    "missing_ties": _OBSERVED,
    "with_dead_ends": [name for name in TITLES if name != "conover"],
    "without_dead_ends": [REVERSED, "conover"],
}
"""The networks of each control."""


@cache
def network(name: str) -> Network:
    """One of the paper's networks, or our preferential-attachment graph reversed."""
    return reverse(load("preferential")) if name == REVERSED else load(name)


def comparable(published: pd.DataFrame, name: str) -> pd.DataFrame:
    """A network's published values that can be compared."""
    return published[(published["network"] == name) & (published["obstacle"] == "")]


def run(control: str, name: str, published: pd.DataFrame) -> pd.DataFrame:
    """A control's rows for one network, without the digits that differ between processors."""
    calls: dict[str, Callable[[Network], pd.DataFrame]] = {
        "mistakes": partial(recompute, published=comparable(published, name), models=MISTAKES),
        "by_degree": alterations.by_degree,
        "missing_ties": alterations.missing_ties,
        "with_dead_ends": partial(alterations.position_share, alterations.with_dead_ends),
        "without_dead_ends": partial(alterations.position_share, alterations.without_dead_ends),
    }
    rows = calls[control](network(name)).round(9)
    rows.insert(0, "network", name)
    return rows
