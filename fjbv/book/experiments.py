"""The tables of the chapter on the two experiments: computed by its cells, or else archived.

The analysis itself is in the chapter.
"""

import io
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import matplotlib.pyplot as plt  # noqa: F401  (downloaded notebooks import these four from here)
import numpy as np
import pandas as pd

from fjbv.batch.archive import read_archive
from fjbv.batch.results import MARK, Shown, marked, not_run
from fjbv.book import setup  # noqa: F401
from fjbv.book.archived import ARCHIVE, computed_or_archived
from fjbv.datasets.download import EXPERIMENTS, fetch
from fjbv.errors import DataUnavailableError
from fjbv.evaluation.display import fixed

TITLES = {"becker": "Crowds", "centola": "Clinicians"}
_FIELDS = ["value", "low", "high"]


class Findings:
    """Archived tables of both experiments.

    An earlier edition of the chapter did no analysis of its own, and its notebook reads these.
    """

    def __init__(self) -> None:
        self.rows = read_archive(ARCHIVE, ["experiments"]).tables["experiments"]
        self.archived = list(EXPERIMENTS)

    def __call__(self, table: str, field: str = "value") -> pd.DataFrame:
        """A table's ``value``, ``low`` or ``high``, with cases down and experiments across."""
        rows = self.rows[self.rows["table"] == table]
        wide = rows.pivot(index="case", columns="experiment", values=field)
        return wide.reindex(rows["case"].unique()).rename_axis(index=None, columns=None)

    def worded(self, table: str, decimals: int = 2) -> pd.DataFrame:
        """The table as text, each value with its interval. Either may be missing."""
        value, low, high = (self(table, field).map(fixed, decimals=decimals) for field in _FIELDS)
        interval, bounded = low + " to " + high, self(table, "low") < self(table, "high")
        both = (value + " (" + interval + ")").mask(self(table).isna(), interval)
        return value.mask(bounded, both)

    def title(self, name: str) -> str:
        """An experiment's title, with a dagger if its values are archived."""
        return TITLES.get(name, name) + MARK * (name in self.archived)

    def show(self, table: pd.DataFrame) -> Shown:
        """A table whose columns, or their first level, are the experiments."""
        return marked(*(table.rename(columns=names, level=0) for names in (TITLES, self.title)))

    def status(self) -> Shown:
        """That nothing is computed."""
        text = "These numbers are archived. The present edition of this chapter computes its own."
        return Shown(text, f"<p>{text}</p>")


class Experiments(Findings):
    """Both experiments. ``data`` holds those that could be had, and ``archived`` names the rest.

    ``prepare`` is given an experiment's name and the table in its file, and makes its data.
    """

    def __init__(self, prepare: Callable[[str, pd.DataFrame], Any]) -> None:
        self.rows = pd.DataFrame(columns=["experiment", "table", "case"])
        self.data: dict[str, Any] = {}
        self._load = lambda name: prepare(name, pd.read_csv(io.BytesIO(fetch(name))))
        for name in EXPERIMENTS:
            with suppress(DataUnavailableError):
                self.data[name] = self._load(name)
        self.archived = [name for name in EXPERIMENTS if name not in self.data]

    def measure(self, analysis: Callable[[Any], dict[str, Any]], places: int = 2) -> Shown:
        """Show what ``analysis`` finds in each experiment, and keep it as the table of that name.

        It gives, by case, a value or a value with the two ends of its interval.
        """

        def compute(name: str) -> pd.DataFrame:
            cases = analysis(self.data.get(name) or self._load(name))
            padded = [np.r_[value, np.nan, np.nan][:3] for value in cases.values()]
            return pd.DataFrame(padded, list(cases), _FIELDS)

        table = analysis.__name__
        parts = [self.rows[self.rows["table"] != table]]
        for name in EXPERIMENTS:
            rows, _ = computed_or_archived("experiments", f"{name} {table}", partial(compute, name))
            parts.append(rows.reset_index(names="case").assign(experiment=name, table=table))
        self.rows = pd.concat(filter(len, parts), ignore_index=True)
        return self.show(self.worded(table, places))

    def status(self) -> Shown:
        """Which experiments were analysed, and how to get the others."""
        links = {TITLES[name]: EXPERIMENTS[name].url for name in self.archived}
        return not_run(links, "Both experiments were analysed for this page.")
