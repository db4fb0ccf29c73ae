"""A table of named or numbered columns, where files and DataFrames meet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fjbv.errors import show
from fjbv.inputs.options import Fault, count, flag
from fjbv.inputs.text import is_numeral, text_of

SAMPLE_ROWS = 1000
"""What a column holds is judged by this many rows."""


@dataclass(frozen=True)
class Table:
    """Rows of data. ``names`` is empty if there is no header, and ``fault(-1, ...)`` blames it.

    ``column(j, rows)`` gives a slice of a column: text from a file, or an object's own values.
    ``widths`` counts each row's cells up to the last filled one.
    """

    names: Sequence[str]
    widths: np.ndarray
    column: Callable[[int, slice], np.ndarray]
    fault: Fault
    delimiter: str | None = None

    def __getitem__(self, j: int) -> np.ndarray:
        return self.column(j, slice(None))

    def sample(self, j: int) -> list[str]:
        """The top of a column, as text."""
        return list(map(text_of, self.column(j, slice(SAMPLE_ROWS))))

    def quote(self, k: int) -> str:
        """A row as a message shows it."""
        cells = (self.column(j, slice(k, k + 1))[0] for j in range(min(self.widths[k], 40)))
        return show(" ".join(filter(None, map(text_of, cells))))

    def require_width(self, most: int) -> None:
        """Refuse a row with more cells."""
        if (long := self.widths > most).any():
            k = int(np.argmax(long))
            problem = f"has {count(self.widths[k], 'cell')} where {most} are expected"
            if (
                not self.names
                and most == 2
                and self.widths[k] == 3
                and is_numeral(text_of(self[2][k]))
            ):
                problem += f"; give every row a weight, or use {flag(weight=None)}"
            elif self.delimiter is not None:
                mark = "space" if self.delimiter == " " else show(self.delimiter)
                problem += f"; put quotes round a cell that holds a {mark}"
            raise self.fault(k, f"{self.quote(k)} {problem}")


def usual_width(widths: np.ndarray) -> int:
    """The commonest number of cells in the first rows; in a tie, that of the later rows."""
    several = widths[:SAMPLE_ROWS][widths[:SAMPLE_ROWS] > 1][::-1]
    return int(several[np.argmax(np.bincount(several)[several])]) if len(several) else 1
