"""Rows of text cells, from a delimited file or a sheet."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np

from fjbv.errors import FileError, show
from fjbv.files.options import at_line, count, flag

SAMPLE_ROWS = 1000
TOP_ROWS = 30
"""A header is looked for within this many rows."""
_SAMPLE_CELLS = 50_000


class Row(NamedTuple):
    """A row's line, and its trimmed cells up to the last filled one."""

    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        """A cell, which is empty beyond the end of the row."""
        return self.cells[position] if position < len(self.cells) else ""

    def quote(self) -> str:
        """The row as a message shows it."""
        return show(" ".join(filter(None, self.cells[:40])))


class Body(NamedTuple):
    """Where a table's data starts, and the number of cells that each row may have."""

    line: int
    fewest: int = 0
    most: int | None = None


class Table(ABC):
    """A table that can be read more than once. Blank rows and comments are not among its rows."""

    delimiter: str | None = None
    decimal: str | None = None
    has_dictionaries = False
    """Whether each row ends in the attributes that networkx writes."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.preamble: list[Row] = []
        """The comment lines above the first row, split as rows are, without their mark."""

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Every row."""

    def rows_from(self, line: int) -> Iterator[Row]:
        """The rows from a line on."""
        return dropwhile(lambda row: row.line < line, self.rows())

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, from which the layout is worked out."""
        rows, cells = [], 0
        for row in islice(self.rows(), SAMPLE_ROWS):
            rows.append(row)
            cells += len(row.cells)
            if cells > _SAMPLE_CELLS and len(rows) > TOP_ROWS:
                break
        return rows

    def columns(self, body: Body, wanted: Sequence[int], numeric: int | None) -> list[np.ndarray]:
        """Whole columns as text. The one at ``numeric`` may come back as floats."""
        columns: list[list[str]] = [[] for _ in wanted]
        seen: dict[str, str] = {}  # one object for each text saves most of the memory
        for row in self.rows_from(body.line):
            width = len(row.cells)
            if width < body.fewest or (body.most is not None and width > body.most):
                raise self._misfit(row, body.fewest if width < body.fewest else body.most or 0)
            for column, position in zip(columns, wanted, strict=True):
                cell = row.cell(position)
                column.append(cell if position == numeric else seen.setdefault(cell, cell))
        return [np.array(column, dtype=object) for column in columns]

    def line_of(self, body: Body, k: int) -> int:
        """The line of the k-th row of data."""
        return next(islice(self.rows_from(body.line), k, None)).line

    def is_quoted(self, line: int) -> bool:
        """Whether a line starts with a quote."""
        return False

    def note_title(self, rows: Sequence[Row]) -> None:
        """Tell the user of the rows left out above the data."""
        if rows:
            more = f" and {count(len(rows) - 1, 'more line')}" if rows[1:] else ""
            self.notes.append(f"title {rows[0].quote()} on line {rows[0].line}{more} skipped")

    def _misfit(self, row: Row, expected: int) -> FileError:
        problem = f"{row.quote()} has {count(len(row.cells), 'cell')} where {expected} are expected"
        if len(row.cells) > expected and self.delimiter is not None:
            mark = "space" if self.delimiter == " " else show(self.delimiter)
            problem += (
                f"; put quotes round a cell that holds a {mark}, or name another delimiter, as in "
                + flag(delimiter="tab" if self.delimiter != "\t" else "space")
            )
        return at_line(row.line, problem)


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells in a row; in a tie, that of the later rows."""
    widths = Counter(len(row.cells) for row in reversed(rows) if len(row.cells) > 1)
    return widths.most_common(1)[0][0] if widths else 1


def filled(cells: list[str]) -> list[str]:
    """Drop the empty cells at the end of a row."""
    while cells and not cells[-1]:
        cells.pop()
    return cells
