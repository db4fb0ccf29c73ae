"""Figures that compare networks. Tables have one row for each network, labelled as it is drawn."""

from collections.abc import Mapping
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjbv.plots.style import BLUE, GREEN, GREY, ORANGE, VERMILION, plain

_MARKS = (
    {"marker": "o", "color": BLUE, "markersize": 5},
    {"marker": "D", "color": VERMILION, "markerfacecolor": "none", "markersize": 6.5},
    {"marker": "|", "color": "black", "markersize": 12, "markeredgewidth": 1.3},
)


def scatter(ax: Axes, strength: pd.Series, score: pd.Series, colour: str = BLUE) -> None:
    """One point for each node. An axis is logarithmic if it spans a factor of 100, zeros apart."""
    size = float(np.clip(300 / np.sqrt(len(score)) / 3, 3, 24))
    ax.scatter(strength, score, s=size, color=colour, alpha=0.55, linewidths=0, clip_on=False)
    for values, set_scale, set_limits in (
        (strength, ax.set_xscale, ax.set_xlim),
        (score, ax.set_yscale, ax.set_ylim),
    ):
        side: Literal["x", "y"] = "x" if values is strength else "y"
        positive = values[values > 0]
        if len(positive) and positive.max() > 100 * positive.quantile(0.02):
            if len(positive) == len(values):
                set_scale("log")
            else:
                set_scale("symlog", linthresh=10 ** np.floor(np.log10(positive.quantile(0.02))))
                set_limits(0, 1.5 * positive.max())
            ax.locator_params(axis=side, numticks=4 if len(positive) == len(values) else 3)
            ax.minorticks_off()
        else:
            ax.locator_params(axis=side, nbins=3)
            ax.ticklabel_format(axis=side, useOffset=False)


def scatter_grid(
    nodes: Mapping[str, pd.DataFrame | None], rho: pd.Series, strength: str, score: str
) -> None:
    """A score against a strength on each network; ``None`` for one that was not run."""
    figure, panels = _grid(len(nodes))
    for ax, (title, table), correlation in zip(panels, nodes.items(), rho, strict=True):
        ax.set_title(f"{plain(title)}\nρ = {correlation:.3f}".replace("-0", "−0"), loc="right")
        if table is None:
            ax.text(0.5, 0.5, "not run", ha="center", color=GREY, transform=ax.transAxes)
            ax.set(xticks=[], yticks=[])
        else:
            scatter(ax, table[strength], table[score], BLUE if score == "broadcasting" else GREEN)
    figure.supxlabel(strength.replace("_", "-").capitalize(), size="medium")
    figure.supylabel(f"Mean {score} score", size="medium")


def dots(panels: Mapping[str, pd.DataFrame], across: int = 2) -> None:
    """One panel for each table, with a kind of mark for each of up to three columns."""
    down = len(panels) // across
    figure, grid = plt.subplots(down, across, sharey=True, figsize=(5.2, 0.4 + 2.1 * down))
    for ax, (label, table) in zip(np.ravel(grid), panels.items(), strict=True):
        for mark, column in zip(_MARKS, table, strict=False):
            ax.plot(table[column], range(len(table)), linestyle="", label=column, **mark)
        ax.set_xlabel(label)
        ax.grid(axis="y", color="0.9")
        ax.margins(x=0.08)
        _name_rows(ax, table.index)
    _legend(figure, ax)


def boxes(panels: Mapping[str, pd.DataFrame]) -> None:
    """Box plots from the columns min, q25, median, q75 and max, logarithmic from 0.1 up."""
    _, grid = plt.subplots(1, len(panels), sharey=True, figsize=(5.6, 2.5))
    names = {"min": "whislo", "q25": "q1", "median": "med", "q75": "q3", "max": "whishi"}
    for ax, (label, table), colour in zip(grid, panels.items(), (BLUE, GREEN), strict=True):
        ax.bxp(
            table.rename(columns=names).to_dict("records"),
            positions=range(len(table)),
            orientation="horizontal",
            showfliers=False,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": colour, "edgecolor": colour, "alpha": 0.5},
            medianprops={"color": "black"},
        )
        if table["max"].max() > 10:
            ax.set_xscale("symlog", linthresh=0.1, linscale=0.5)
        ax.set(xlabel=label, xlim=(-0.03, 1.15 * table["max"].max()))
        _name_rows(ax, table.index)


def heatmaps(panels: Mapping[str, pd.DataFrame]) -> None:
    """Correlations as annotated cells, with a rule before the last column, the control."""
    _, grid = plt.subplots(1, len(panels), sharey=True, figsize=(6.0, 2.9))
    for ax, (title, table) in zip(grid, panels.items(), strict=True):
        ax.imshow(table, vmin=0, vmax=1, aspect="auto")
        for (row, column), value in np.ndenumerate(table.to_numpy()):
            text = f"{round(value, 2) + 0.0:.2f}".replace("-", "−")
            colour = "black" if value > 0.55 else "white"
            ax.text(column, row, text, ha="center", va="center", color=colour, size="small")
        ax.axvline(table.shape[1] - 1.5, color="white", linewidth=4)
        labels = [label.replace(" ", "\n") for label in table]
        ax.set_xticks(range(table.shape[1]), labels, size=7.5)
        ax.set_title(title)
        ax.tick_params(length=0)
        ax.spines[:].set_visible(False)
        _name_rows(ax, table.index)


def stacked(shares: pd.DataFrame, label: str) -> None:
    """Each row's shares as one bar."""
    figure, ax = plt.subplots(figsize=(5.6, 2.5))
    starts = shares.cumsum(axis=1) - shares
    for column, colour in zip(shares, (BLUE, "0.75", ORANGE), strict=True):
        ax.barh(range(len(shares)), shares[column], 0.7, starts[column], color=colour, label=column)
    ax.set(xlabel=label, xlim=(0, 1))
    _name_rows(ax, shares.index)
    _legend(figure, ax)


def stability_curve(ax: Axes, curves: pd.DataFrame, stable: float) -> None:
    """A run's stability table: lines for the prediction and marks for the measurement."""
    looks = {"broadcasting": (BLUE, "o"), "reception": (GREEN, "s"), "exposure": (ORANGE, "^")}
    for score, curve in curves.groupby("score", sort=False):
        colour, marker = looks[score]
        ax.plot(curve["profiles"], curve["predicted"], color=colour, linewidth=1.2)
        ax.plot(curve["profiles"], curve["measured"], marker, color=colour, ms=3.5, label=score)
    ax.axhline(stable, color=GREY, linewidth=0.7, linestyle=":")
    ax.set(xscale="log", ylim=(-0.04, 1.04), yticks=[0, 0.5, 1], xticks=[1, 100, 10_000])


def stability_grid(curves: Mapping[str, pd.DataFrame], stable: float) -> None:
    """The stability curves of each network."""
    figure, panels = _grid(len(curves))
    for ax, (title, table) in zip(panels, curves.items(), strict=True):
        stability_curve(ax, table, stable)
        ax.set_title(plain(title), loc="right")
    _legend(figure, ax)
    figure.supxlabel("Profiles in each mean", size="medium")
    figure.supylabel("Top-ten overlap of two independent means", size="medium")


def _grid(count: int) -> tuple[Figure, list[Axes]]:
    """Two panels across, and so narrow that a phone shows the text at nearly its own size."""
    down = -(-count // 2)
    figure = plt.figure(figsize=(4.0, 0.3 + 1.4 * down))
    return figure, [figure.add_subplot(down, 2, i + 1) for i in range(count)]


def _name_rows(ax: Axes, labels: pd.Index) -> None:
    ax.set_yticks(range(len(labels)), [plain(label) for label in labels])
    ax.set_ylim(len(labels) - 0.5, -0.5)


def _legend(figure: Figure, ax: Axes) -> None:
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
