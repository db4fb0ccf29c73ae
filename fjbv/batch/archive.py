"""The summary tables of a full run of the paper's batch, kept in the repository.

``python -m fjbv.batch.archive``, at the top of the checkout, runs the batch and refreshes them.
"""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from fjbv.batch.parameter_file import read_runs
from fjbv.batch.runner import Outcome, run_batch
from fjbv.batch.store import FORMAT, read_table
from fjbv.errors import FileError, InputError
from fjbv.files.writing import atomic_path, write_csv

SUMMARIES = ("statistics", "stability", "leaders")
"""The tables that have no row for each node, and so hold no third party's data."""

ARCHIVE = Path("book", "data", "archive")
_RECORDS = "records.json"


class Summaries(NamedTuple):
    """Tables by name, each with a ``network`` column, and records by network."""

    tables: dict[str, pd.DataFrame]
    records: dict[str, dict[str, Any]]


def run_paper(root: Path, networks: Sequence[str] = ()) -> list[Outcome]:
    """Run or resume the paper's batch in the checkout at ``root``."""
    output = {"output": str(root / "_runs")}
    return run_batch(read_runs(root / "notebooks" / "paper.yml", networks, output))


def summarise(outcomes: Sequence[Outcome]) -> Summaries:
    """The summaries of these runs. Raises ``InputError`` if one has no result."""
    records, folders = {}, {}
    for outcome in outcomes:
        name = outcome.parameters.label
        if outcome.record is None:
            raise InputError(f"{name} has no result: {outcome.problem}")
        records[name] = {k: v for k, v in outcome.record.items() if k != "files"}
        folders[name] = outcome.parameters.folder
    tables = {}
    for table in SUMMARIES:
        parts = {name: read_table(folder / f"{table}.csv") for name, folder in folders.items()}
        stacked = pd.concat(parts, names=["network", "row"])
        tables[table] = stacked.reset_index("network").reset_index(drop=True)
    return Summaries(tables, records)


def read_archive(folder: Path) -> Summaries:
    """The archived summaries. Refuses a newer format."""
    records = json.loads((folder / _RECORDS).read_bytes())
    if (found := max(record["format"] for record in records.values())) > FORMAT:
        raise FileError(f"{folder} has format {found}, and this fjbv reads format {FORMAT}")
    return Summaries({table: read_table(folder / f"{table}.csv") for table in SUMMARIES}, records)


def write_archive(summaries: Summaries, folder: Path) -> None:
    """Replace the archive in ``folder``."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in summaries.tables.items():
        write_csv(table, folder / f"{name}.csv")
    with atomic_path(folder / _RECORDS) as staged:
        staged.write_text(json.dumps(summaries.records, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    try:
        write_archive(summarise(run_paper(Path())), ARCHIVE)
    except InputError as error:
        sys.exit(f"The archive is unchanged: {error}")
    print(f"Refreshed {ARCHIVE}")
