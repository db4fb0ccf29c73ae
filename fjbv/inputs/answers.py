"""The one place where a table of answers, long or wide, is checked and becomes arrays."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fjbv.errors import InputError, show, show_some
from fjbv.inputs.arcs import is_number
from fjbv.inputs.values import Labelled, positions

_FORMS = (
    "the columns 'node', 'round', 'opinion' and optionally 'topic', or a row for each node (and "
    "topic) with one column for each round"
)


@dataclass
class Coding:
    """What the user said about a table of answers or opinions: the keywords of ``fit``."""

    rounds: Any = None
    missing: Any = None
    scale: Any = None
    respondent: Any = None
    fill: Any = None
    encoding: str | None = None
    decimal: str | None = None

    def number(self, given: object, name: str) -> float:
        """An opinion that the user typed as the option ``name``."""
        try:
            return float(str(given).replace(",", "."))
        except ValueError:
            raise InputError(f"{name} must be a number, not {show(given)}") from None


class Answers(NamedTuple):
    """One entry for each answer given, sorted by person, topic and step.

    People are positions in node order. Topics count from 0, as do each topic's steps.
    """

    person: np.ndarray
    topic: np.ndarray
    step: np.ndarray
    opinion: np.ndarray


def checked_answers(network: Labelled, table: Any) -> tuple[Answers, list[Any]]:
    """The answers in ``table``, and the names of its rounds in order. Blanks are left out."""
    long, rounds = _long_form(table)
    for column in ("node", "topic", "round"):
        if (blank := long[column].isna()).any():
            row = long.index[blank][0]
            raise InputError(f"row {show(row)} of the answers has no {column}")
    codes, labels = _factorize(long["node"])
    person = positions(network, labels, "answers")[codes]
    codes, labels = _factorize(long["topic"])
    topic = np.argsort(np.argsort([str(label) for label in labels]))[codes]
    rounds = rounds or _in_order(long["round"])
    step = pd.Index(rounds, dtype=object).get_indexer(long["round"].astype(object))

    order = np.lexsort((step, topic, person))
    repeated = (np.diff(np.array([person, topic, step])[:, order]) == 0).all(axis=0)
    if repeated.any():
        hint = "" if len(labels) > 1 else "; if they are different questions, add a column 'topic'"
        raise InputError(f"the answers repeat {_place(long, order[repeated.argmax()])}{hint}")
    opinion = _opinions(long)
    order = order[~np.isnan(opinion[order])]
    if len(given := np.unique(step[order])) < 2:
        found = f"only round {show(rounds[given[0]])}" if len(given) else "none"
        raise InputError(f"a fit needs answers from at least two rounds, and these have {found}")
    topic = np.unique(topic[order], return_inverse=True)[1]
    step = step[order] - pd.Series(step[order]).groupby(topic).transform("min").to_numpy()
    return Answers(person[order], topic, step, opinion[order]), rounds


def _long_form(table: Any) -> tuple[pd.DataFrame, list[Any]]:
    """The table with a row for each answer, and a wide table's rounds."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"answers must be a DataFrame with {_FORMS}, not a {type(table).__name__}")
    if not table.columns.is_unique:
        repeated = table.columns[table.columns.duplicated()]
        raise InputError(f"answers repeats the column {show_some(repeated)}")
    keys = [name for name in table.index.names if name in ("node", "topic", "round")]
    if keys := [name for name in keys if name not in table]:
        table = table.reset_index(keys)
    if "round" in table or "opinion" in table:
        if absent := [name for name in ("node", "round", "opinion") if name not in table]:
            raise InputError(f"answers has no column {show_some(absent)}; it needs {_FORMS}")
        return table if "topic" in table else table.assign(topic=""), []

    rounds = [name for name in table.columns if name not in ("node", "topic")]
    if not rounds:
        raise InputError(f"answers has no column of opinions; it needs {_FORMS}")
    rounds = _sorted(rounds) or rounds
    nodes = table["node"].to_numpy() if "node" in table else table.index.to_numpy()
    topics = table["topic"].to_numpy() if "topic" in table else np.full(len(table), "")
    columns = {
        "node": np.repeat(nodes, len(rounds)),
        "topic": np.repeat(topics, len(rounds)),
        "round": np.tile(np.fromiter(rounds, object), len(table)),
        "opinion": table[rounds].to_numpy().ravel(),
    }
    return pd.DataFrame(columns, index=table.index.repeat(len(rounds))), rounds


def _factorize(column: pd.Series) -> tuple[np.ndarray, pd.Index]:
    try:
        return pd.factorize(column)
    except TypeError as error:
        raise InputError(f"the answers' column {column.name!r} must hold labels: {error}") from None


def _in_order(column: pd.Series) -> list[Any]:
    names = list(_factorize(column)[1])
    if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.ordered:
        return [name for name in column.cat.categories if name in names]
    if len(names) > 1 and not _sorted(names):
        raise InputError(
            f"the rounds {show_some(names)} have no evident order; number them, from the first"
        )
    return _sorted(names) or names


def _sorted(names: list[Any]) -> list[Any]:
    """Rounds in order if they are numbers, dates, or one text around a count. Otherwise []."""
    if all(map(is_number, names)) or all(isinstance(name, date | pd.Period) for name in names):
        return sorted(names)
    if all(re.fullmatch(r"\d{4}-\d\d(-\d\d)?", str(name)) for name in names):
        return sorted(names, key=str)
    parts = [re.fullmatch(r"(\D*?)(\d+)(\D*)", str(name)) for name in names]
    counts = {int(part[2]): name for part, name in zip(parts, names, strict=True) if part}
    if len(counts) == len(names) and len({(part[1], part[3]) for part in parts if part}) == 1:
        return [counts[count] for count in sorted(counts)]
    return []


def _opinions(long: pd.DataFrame) -> np.ndarray:
    column = long["opinion"]
    given = column.notna().to_numpy()
    values = column[given].to_numpy()
    if values.dtype.kind not in "biuf":
        for row, value in zip(np.flatnonzero(given), values, strict=True):
            if not is_number(value):
                raise InputError(
                    f"the answer of {_place(long, row)} is {show(value)}, not a number. "
                    f"Answers need {_FORMS}; leave a missing answer blank"
                )
    opinion = np.full(len(column), np.nan)
    opinion[given] = values
    if (infinite := np.isinf(opinion)).any():
        raise InputError(f"the answer of {_place(long, infinite.argmax())} is infinite")
    return opinion


def _place(long: pd.DataFrame, row: Any) -> str:
    node, topic, wave = (long[name].iloc[row] for name in ("node", "topic", "round"))
    return f"node {show(node)} in round {show(wave)}" + (
        "" if topic == "" else f" on {show(topic)}"
    )
