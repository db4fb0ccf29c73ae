"""Scores over many susceptibility profiles."""

from collections.abc import Hashable
from concurrent.futures import Executor
from typing import Any

import pandas as pd

from fjbv.network import as_network
from fjbv.profiles import draw_profiles
from fjbv.scoring import scores


def sweep(
    graph: Any,
    profiles: Any = None,
    weight: Hashable | None = "weight",
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Scores for each profile: ``result["broadcasting"]`` has nodes down, profiles across."""
    network = as_network(graph, weight)
    profiles = draw_profiles(network) if profiles is None else profiles
    tables = {name: scores(network, profiles[name]) for name in profiles}
    result = pd.concat(tables, axis=1, names=["profile", "score"]).swaplevel(axis=1)
    result = result.sort_index(axis=1)
    first = next(iter(tables.values())).attrs
    result.attrs = {**first, "residual": max(t.attrs["residual"] for t in tables.values())}
    return result
