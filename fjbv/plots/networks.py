"""Drawings of networks small enough to read arc by arc."""

from collections.abc import Collection, Hashable, Mapping
from typing import Any, cast

import matplotlib as mpl
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, ScaledTranslation

from fjbv.plots.layout import wide_layout
from fjbv.plots.style import GREY, plain

_INTERIOR, _BOUNDARY = "#D6ECF9", "#F9DFA6"
_BEND = 0.16


def draw_network(
    graph: nx.Graph,
    positions: Mapping[Any, Any] | None = None,
    *,
    ax: Axes,
    stubborn: Collection[Hashable] = (),
    values: Any = None,
    limits: tuple[float, float] | None = None,
    colourbar: str | None = None,
    labels: Any = None,
    notes: Mapping[Any, str] | None = None,
    arc_labels: str | None = None,
    size: float = 26,
) -> Axes:
    """Draw a networkx graph, with an arrow from each node to those it influences.

    Parameters
    ----------
    positions
        ``(x, y)`` by node. The default is :func:`wide_layout`.
    stubborn
        The nodes to draw as squares.
    values, limits, colourbar
        A mapping or Series by node to colour by, the ends of its colour scale, and the label of
        a colour bar if one is wanted.
    labels
        A mapping or Series of the text on each node. The default is its label.
    notes
        A line of text to put beside each of some nodes.
    arc_labels
        The numeric edge attribute to print on the arcs.
    size
        The diameter of a node, in points.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = draw_network(nx.DiGraph([("a", "b")]), ax=Figure().subplots(), stubborn=["a"])
    >>> [text.get_text() for text in ax.texts]
    ['a', 'b']
    """
    positions = wide_layout(graph) if positions is None else positions
    xy = {node: np.asarray(positions[node], dtype=float) for node in graph}
    fills: dict[Hashable, Any] = {v: _BOUNDARY if v in stubborn else _INTERIOR for v in graph}
    if values is not None:
        numbers = np.array([values[node] for node in graph], dtype=float)
        scale = ScalarMappable(Normalize(*(limits or (np.nanmin(numbers), np.nanmax(numbers)))))
        fills = dict(zip(graph, map(tuple, scale.to_rgba(numbers)), strict=True))
        if colourbar is not None:
            ax.figure.colorbar(scale, ax=ax, label=colourbar, shrink=0.8)
    for node, (x, y) in xy.items():
        marker, area = ("s", 0.85 * size**2) if node in stubborn else ("o", size**2)
        ax.scatter(
            x, y, area, color=fills[node], marker=marker, edgecolors=GREY, zorder=3, clip_on=False
        )
        red, green, blue = mpl.colors.to_rgb(fills[node])
        ink = "white" if 0.3 * red + 0.59 * green + 0.11 * blue < 0.5 else "black"
        points = min(9, 0.5 * size)
        text = plain(node if labels is None else labels[node])
        ax.text(x, y, text, ha="center", va="center", color=ink, size=points, zorder=4)
    for u, v, data in graph.edges(data=True):
        label = f"{data[arc_labels]:.2g}" if arc_labels and arc_labels in data else ""
        if u == v:
            _draw_loop(ax, xy[u], size, label)
        else:
            bend = _BEND if graph.is_directed() and graph.has_edge(v, u) else 0
            _draw_arc(ax, xy[u], xy[v], size, bend, graph.is_directed(), label)
    middle = np.mean([y for _, y in xy.values()])
    for node, note in (notes or {}).items():
        side = 1 if xy[node][1] > middle + 1e-9 and not graph.has_edge(node, node) else -1
        _write(ax, plain(note), xy[node], side * (size / 2 + 9))
    corners = np.array(list(xy.values()))
    margin = 0.12 * np.ptp(corners, axis=0).max() or 1
    low, high = corners.min(axis=0) - margin, corners.max(axis=0) + margin
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    return ax


def _draw_arc(
    ax: Axes, tail: np.ndarray, head: np.ndarray, size: float, bend: float, arrow: bool, label: str
) -> None:
    gap = size / 2 + 1.5 if arrow else 0
    ax.add_patch(
        FancyArrowPatch(
            (tail[0], tail[1]),
            (head[0], head[1]),
            arrowstyle="-|>" if arrow else "-",
            connectionstyle=f"arc3,rad={bend}",
            shrinkA=0,
            shrinkB=gap,
            mutation_scale=11,
            color=GREY,
            linewidth=min(1, size / 26),
        )
    )
    if label:
        dx, dy = head - tail
        _write(ax, label, (tail + head) / 2 + bend / 2 * np.array([dy, -dx]), 0)


def _draw_loop(ax: Axes, centre: np.ndarray, size: float, label: str) -> None:
    """A loop above the node, measured in points so that it looks the same at every scale."""
    curve = size * np.array([(-0.25, 0.45), (-0.8, 1.35), (0.8, 1.35), (0.25, 0.45)])
    at_node = ScaledTranslation(centre[0], centre[1], cast(Affine2D, ax.transData))
    ax.add_artist(
        FancyArrowPatch(
            path=Path(curve, [Path.MOVETO, *[Path.CURVE4] * 3]),
            transform=Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans + at_node,
            arrowstyle="-|>",
            mutation_scale=9,
            color=GREY,
            clip_on=False,
        )
    )
    if label:
        _write(ax, label, centre, 1.15 * size + 7)


def _write(ax: Axes, text: str, at: np.ndarray, rise: float) -> None:
    ax.annotate(
        text,
        (at[0], at[1]),
        (0, rise),
        textcoords="offset points",
        ha="center",
        va="center",
        size=8.5,
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
    )
