"""The figures of one network's report."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from fjbv import ranking
from fjbv.plots.evaluation import scatter, stability_curve
from fjbv.plots.explorer.labels import shorten
from fjbv.plots.style import BLUE, GREEN, plain

_COLOURS = {"broadcasting": BLUE, "reception": GREEN}


def top_nodes(nodes: pd.DataFrame, score: str, k: int, lines: str = "") -> None:
    """The top k by a score. Lines show the means' intervals, or with ``"_range"`` the ranges."""
    top = nodes.iloc[ranking.order(nodes[score])[:k]]
    _, ax = plt.subplots(figsize=(6.4, 0.8 + 0.22 * k))
    ax.barh(range(k), top[score], 0.65, color=_COLOURS[score], alpha=0.7)
    if f"{score}_low" in top:
        ax.hlines(range(k), top[f"{score}{lines}_low"], top[f"{score}{lines}_high"], color="black")
    ax.set_yticks(range(k), [plain(shorten(str(label), 17, 1)) for label in top.index])
    ax.set(xlabel=f"{score.capitalize()} score", xlim=(0, None), ylim=(k - 0.5, -0.5))
    with warnings.catch_warnings():  # the table beside the figure shows any script
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        plt.show()


def against_strength(nodes: pd.DataFrame) -> None:
    """Each score against its strength, and its distribution."""
    _, grid = plt.subplots(2, 2, figsize=(6.6, 4.6))
    for (above, below), score, side in zip(grid.T, _COLOURS, ("out", "in"), strict=True):
        scatter(above, nodes[f"{side}_strength"], nodes[score], _COLOURS[score])
        above.set(xlabel=f"{side.capitalize()}-strength", ylabel=score.capitalize())
        edges = np.linspace(0, 1.001 * nodes[score].max() or 1, 31)
        below.hist(nodes[score], edges, color=_COLOURS[score], log=len(nodes) > 300)
        below.set(xlabel=score.capitalize(), ylabel="Nodes")
        below.xaxis.set_major_locator(MaxNLocator(3))
    plt.show()


def stability(curves: pd.DataFrame, stable: float, k: int) -> None:
    """How two independent means come to agree as they take in more profiles."""
    _, ax = plt.subplots(figsize=(6.4, 2.8))
    stability_curve(ax, curves[curves["score"] != "exposure"], stable)
    ax.set(xlabel="Profiles in each mean", ylabel=f"Overlap of two top {k}s")
    ax.legend(loc="lower right")
    plt.show()
