"""A network from a file."""

import os
from typing import Any

import pandas as pd

from fjbv.network import Network


def read_network(
    path: str | os.PathLike[str],
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = "weight",
    undirected: bool = False,
    reverse: bool = False,
    **options: Any,
) -> Network:
    """Read an edge list with a header."""
    from dataclasses import replace

    from fjbv.arcs import from_frame

    frame = pd.read_csv(path, dtype=str, na_filter=False)
    frame = frame.rename(columns={source: "source", target: "target"})
    if weight in frame:
        frame[weight] = frame[weight].astype(float)
    arcs = replace(from_frame(frame, weight), directed=not undirected)
    return Network(replace(arcs, sources=arcs.targets, targets=arcs.sources) if reverse else arcs)
