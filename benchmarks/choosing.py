"""What opinions add to the cost of choosing sources, and what a survey's commands add to a fit."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import fjbv
from benchmarks.commands import first_and_later
from benchmarks.measuring import side_by_side, unanalysed
from benchmarks.networks import network, profile

_COMMANDS = {
    "rank": "rank ties.csv --answers answers.csv",
    "select": "select ties.csv --answers answers.csv --toward 7",
    "forecast": "forecast ties.csv --answers answers.csv",
    "report": "report ties.csv --answers answers.csv --toward 7",
}


def with_opinions(name: str, k: int) -> dict[str, Any]:
    """Choosing k sources with opinions, against choosing without them."""
    graph = network(name)
    s, opinions = profile(graph), np.random.default_rng(0).random(graph.n_nodes)
    seconds, baseline = side_by_side(
        lambda: fjbv.select_sources(unanalysed(graph), s, k, opinions=opinions, toward=1),
        lambda: fjbv.select_sources(unanalysed(graph), s, k),
    )
    return {"seconds": seconds, "baseline_seconds": baseline}


def from_a_survey(command: str, people: int) -> dict[str, Any]:
    """A whole command against ``fjbv fit``: the first run after installing, and a later one."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_survey(folder, people)
        first, later = first_and_later(folder, _COMMANDS[command])
        _, fit = first_and_later(folder, "fit ties.csv answers.csv")
    return {
        "first_seconds": first["seconds"],
        "seconds": later["seconds"],
        "baseline_seconds": fit["seconds"],
        "allowed_seconds": 3 * fit["seconds"] + 10,
        "peak_gb": max(first["peak_gb"], later["peak_gb"]),
    }


def write_survey(folder: Path, people: int) -> None:
    """Everyone names five others at random, and answers one question in three rounds."""
    random = np.random.default_rng(0)
    ties = [
        (named + (named >= person), person)
        for person in range(people)
        for named in random.choice(people - 1, 5, replace=False)
    ]
    table = pd.DataFrame(ties, columns=["source", "target"])
    table.to_csv(folder / "ties.csv", index=False)
    graph = fjbv.Network(table)
    s, first = profile(graph), random.uniform(1, 7, people)
    answers = pd.DataFrame({f"round{t + 1}": fjbv.forecast(graph, s, first, t) for t in range(3)})
    (answers + random.normal(0, 0.5, answers.shape)).round(1).to_csv(folder / "answers.csv")
