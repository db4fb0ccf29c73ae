"""Seeded random susceptibility profiles."""

from typing import Any

import numpy as np
import pandas as pd

from fjbv.arcs import is_number
from fjbv.errors import InputError, show
from fjbv.network import as_network
from fjbv.values import positive_number, whole_number


def draw_profiles(
    graph: Any,
    count: int = 12,
    *,
    seed: int = 0,
    shape: tuple[float, float] = (4, 2),
    bounds: tuple[float, float] = (0.15, 0.9),
) -> pd.DataFrame:
    """Draw susceptibility profiles: nodes down, profiles across.

    Each value is an independent Beta(``shape``) draw, rescaled to ``bounds``. The defaults are
    the paper's. Profile j depends on the seed, on j and on the node order, so asking for more
    profiles keeps the earlier ones.

    Raises
    ------
    InputError
        Unless both shape parameters are positive and 0 ≤ low ≤ high ≤ 1.

    Examples
    --------
    >>> import networkx as nx
    >>> draw_profiles(nx.path_graph(5)).shape
    (5, 12)
    """
    nodes = as_network(graph).nodes
    count, seed = whole_number(count, "count", 1), whole_number(seed, "seed")
    a, b = (positive_number(value, "each Beta shape parameter") for value in _pair(shape, "shape"))
    low, high = _pair(bounds, "bounds")
    if not 0 <= low <= high <= 1:
        raise InputError(f"bounds must satisfy 0 ≤ low ≤ high ≤ 1, not {show(bounds)}")
    streams = np.random.default_rng(seed).spawn(count)
    draws = np.column_stack([stream.beta(a, b, len(nodes)) for stream in streams])
    return pd.DataFrame(
        np.clip(low + (high - low) * draws, low, high),
        index=nodes,
        columns=pd.RangeIndex(count, name="profile"),
    )


def _pair(value: Any, name: str) -> tuple[float, float]:
    items = list(value) if np.iterable(value) else []
    if len(items) != 2 or not all(map(is_number, items)):
        raise InputError(f"{name} must be two numbers, not {show(value)}")
    return float(items[0]), float(items[1])
