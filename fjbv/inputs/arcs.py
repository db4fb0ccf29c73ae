"""The raw form in which files, data sets and users' objects hand over a graph."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fjbv.errors import InputError, show
from fjbv.inputs.options import Reading
from fjbv.inputs.weights import attribute_weights, by_attribute, is_number

__all__ = ["ArcList", "from_networkx", "is_number"]


@dataclass(frozen=True)
class ArcList:
    """Unmerged arcs ``labels[sources[k]] → labels[targets[k]]``.

    ``weights`` is ``None`` for unit weights, and ``weight_name`` says where they came from.
    ``directed`` is one flag for all rows or one per row; an undirected row stands for both arcs.
    ``notes`` are remarks on how the input was read, and ``doubts`` are warnings about it.
    ``attributes`` holds the nodes' own data: for each name, the values by position.
    """

    labels: Sequence[Hashable] | pd.Index | np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None = None
    directed: bool | np.ndarray = True
    weight_name: str | None = None
    notes: Sequence[str] = ()
    doubts: Sequence[str] = ()
    attributes: Mapping[str, Mapping[int, Any]] = field(default_factory=dict)


def from_networkx(graph: Any, weight: Hashable | None, reading: Reading | None = None) -> ArcList:
    """Read any networkx graph. As in networkx, an edge without the attribute weighs 1."""
    reading = reading or Reading(weight=weight, in_memory=True)
    return from_attributed(graph.nodes, graph.edges(data=True), graph.is_directed(), reading)


def from_attributed(
    nodes: Mapping[Any, Any], edges: Any, directed: bool, reading: Reading
) -> ArcList:
    """Read each node's attributes by its label, and edges ``(u, v, attributes)``."""
    edges, position = list(edges), {label: i for i, label in enumerate(nodes)}
    sources = np.array([position[u] for u, _, _ in edges], dtype=np.int64)
    targets = np.array([position[v] for _, v, _ in edges], dtype=np.int64)
    weights, name = object_weights(edges, [data for _, _, data in edges], reading)
    data = by_attribute(nodes.values())
    return ArcList(list(nodes), sources, targets, weights, directed, name, attributes=data)


def object_weights(
    edges: Sequence[Any], data: Sequence[Mapping[Any, Any]], reading: Reading
) -> tuple[np.ndarray | None, str | None]:
    """The weights in the edges' attributes, and their name. An error names the edge's ends."""

    def fault(k: int, problem: str) -> InputError:
        arc = f"the arc {show(edges[k][0])} → {show(edges[k][1])}: " if k >= 0 else ""
        return InputError(arc + problem)

    return attribute_weights(data, fault, reading)
