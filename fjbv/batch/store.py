"""A run on disk: CSV tables, the executed notebook, and a record that vouches for them.

The record holds each file's hash. It is removed before any file is replaced and is written last,
so a folder with a record is a whole run. No other file in the folder is touched.
"""

import json
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from fjbv.batch.identity import file_hash, identify, open_network
from fjbv.batch.parameters import Parameters
from fjbv.errors import FileError, show
from fjbv.evaluation.conditions import seeds
from fjbv.files.writing import write_csv

if TYPE_CHECKING:
    from fjbv.evaluation.study import Study

FORMAT = 1
RECORD, EXECUTED, FAILED = "record.json", "evaluate.ipynb", "failed.ipynb"
_TEXT = ("node", "condition", "heterogeneous", "homogeneous")


class Run:
    """A run in progress, as the notebook sees it. It reads the network at once."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters, self._start = parameters, time.perf_counter()
        read_record(parameters.folder)  # a newer format stops the run before its work
        self._identity = identify(parameters)
        self.network = open_network(parameters)
        if parameters.is_file and self._identity != identify(parameters):
            raise FileError(f"{parameters.label} or the code changed during reading; run again")

    def save(self, study: "Study") -> dict[str, Any]:
        """Store the study's tables and return the record."""
        folder, tables = self.parameters.folder, study.tables
        record = {
            "format": FORMAT,
            **self._identity,
            "seeds": {k: v for k, v in seeds(study.seed).items() if k in study.conditions},
            "read": self.network.describe(),
            "nodes": self.network.n_nodes,
            "arcs": self.network.n_arcs,
            **study.solver,
            "skipped": study.skipped,
            "conditions": {
                name: {
                    "solves": len(condition.reception),
                    "seconds": round(condition.seconds, 5),
                    "residual": condition.solver["residual"],
                }
                for name, condition in study.conditions.items()
            },
            "seconds": round(time.perf_counter() - self._start, 2),
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        }
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".saving-", dir=folder) as staging:
            files = [Path(staging, f"{name}.csv") for name in tables]
            for table, path in zip(tables.values(), files, strict=True):
                write_csv(table, path)
            return publish(record, files, folder)


def publish(record: dict[str, Any], files: list[Path], folder: Path) -> dict[str, Any]:
    """Move finished files, from the same file system, into a run's folder under a new record."""
    record = {**record, "files": {path.name: file_hash(path) for path in files}}
    staged = files[0].with_name(RECORD)
    staged.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
    (folder / RECORD).unlink(missing_ok=True)
    for path in [*files, staged]:
        path.replace(folder / path.name)
    return record


def read_record(folder: Path) -> dict[str, Any] | None:
    """The record of the whole run in ``folder``, if there is one. Refuses a newer format."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        newer = record["format"] > FORMAT
        if not newer and all(file_hash(folder / k) == v for k, v in record["files"].items()):
            return record
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    if newer:
        raise FileError(
            f"{folder / RECORD} has format {show(record['format'])}, and this fjbv reads format "
            f"{FORMAT}; upgrade fjbv or choose another output folder"
        )
    return None


def read_table(path: Path) -> pd.DataFrame:
    """A stored table, with labels as text."""
    text = dict.fromkeys(_TEXT, str)
    return pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""])
