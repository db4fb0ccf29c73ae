"""The summary tables of a full run, which stand in where the book cannot download its data.

The archive holds the tables of the paper's batch, those of the evidence chapters' controls, and
those that a chapter's own cells compute. Each is a CSV file, with no row for a node or a person.
The batch's records give the format of them all.

``python -m fjbv.batch.archive``, at the top of the checkout, computes and replaces them. Given the
names of chapters, it replaces only the tables that their cells compute.
"""

import io
import json
import os
import sys
import tempfile
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from fjbv.batch.ownership import in_the_way
from fjbv.batch.parameter_file import read_runs
from fjbv.batch.runner import Outcome, run_batch
from fjbv.batch.store import FORMAT, read_table
from fjbv.batch.swap import recover, swap
from fjbv.errors import FileError, InputError
from fjbv.files.writing import write_csv

SUMMARIES = ("statistics", "stability", "leaders")
"""A run's tables that have no row for each node, and so hold no third party's data."""

ARCHIVE = Path("book", "data", "archive")
_RECORDS = "records.json"


class Summaries(NamedTuple):
    """Tables by name, and records by network."""

    tables: dict[str, pd.DataFrame]
    records: dict[str, dict[str, Any]]


def run_paper(root: str | Path, networks: Sequence[str] = ()) -> list[Outcome]:
    """Run or resume the paper's batch in the checkout at ``root``."""
    output = {"output": str(Path(root, "_runs"))}
    return run_batch(read_runs(Path(root, "notebooks", "paper.yml"), networks, output))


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


def read_archive(folder: Path, tables: Collection[str] = SUMMARIES) -> Summaries:
    """The archive's records, and these of its tables. Refuses a newer format."""
    recover(folder)
    records = json.loads((folder / _RECORDS).read_bytes())
    if (found := max(record["format"] for record in records.values())) > FORMAT:
        raise FileError(f"{folder} has format {found}, and this fjbv reads format {FORMAT}")
    return Summaries({table: _read(folder, f"{table}.csv") for table in tables}, records)


def write_archive(summaries: Summaries, folder: Path) -> None:
    """Replace the records and these tables in ``folder``, all or nothing."""
    outgoing = _outgoing(folder, summaries.tables)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory("", ".fjbv-", folder, ignore_cleanup_errors=True) as staging:
        files = [Path(staging, f"{name}.csv") for name in summaries.tables]
        for table, path in zip(summaries.tables.values(), files, strict=True):
            write_csv(table, path)
        records = Path(staging, _RECORDS)
        records.write_text(json.dumps(summaries.records, indent=1) + "\n", encoding="utf-8")
        swap(folder, outgoing, [*files, records])


def _read(folder: Path, name: str) -> pd.DataFrame:
    """Older downloads carry some tables in ``controls``, or under a line that gives format 1."""
    text = next(folder.glob(f"controls/{name}"), folder / name).read_text(encoding="utf-8")
    return read_table(io.StringIO(text.removeprefix("# format 1\n")))  # type: ignore[arg-type]


def _outgoing(folder: Path, tables: Collection[str]) -> list[str]:
    """The files that these tables would replace. Raises if other files have their names."""
    recover(folder)
    present = [table for table in tables if os.path.lexists(folder / f"{table}.csv")]
    found = [f"{table}.csv" for table in present] + [_RECORDS] * os.path.lexists(folder / _RECORDS)
    ours = []
    with suppress(OSError, LookupError, TypeError, AttributeError, json.JSONDecodeError):
        stored = read_archive(folder, present).tables
        ours = [f"{k}.csv" for k in stored if stored[k].columns[0] in ("network", "table")]
        ours.append(_RECORDS)
    for name in found:
        if name not in ours or (folder / name).is_symlink():
            raise in_the_way(folder / name, False, "restore the archive from version control")
    return found


def _refresh(chapters: Sequence[str]) -> None:
    from fjbv.book import archived, evidence

    os.environ["FJBV_REQUIRE_DATA"] = "1"
    _outgoing(ARCHIVE, SUMMARIES)  # a refusal comes before the work
    if chapters:
        tables, records = read_archive(ARCHIVE, ())
    else:
        tables, records = summarise(run_paper(Path()))
        tables |= evidence.Evidence(Path()).to_archive()
        chapters = [path.stem.removesuffix("_tables") for path in ARCHIVE.glob("*_tables.csv")]
    for chapter in chapters:
        tables |= archived.to_archive(Path("book", f"{chapter}.md"))
    write_archive(Summaries(tables, records), ARCHIVE)


if __name__ == "__main__":
    try:
        _refresh(sys.argv[1:])
    except (InputError, FileNotFoundError) as error:
        sys.exit(f"The archive is unchanged: {error}")
    print(f"Refreshed {ARCHIVE}")
