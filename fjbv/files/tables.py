"""From a file to cells, whichever format holds its table."""

import os
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fjbv.errors import FileError
from fjbv.files import content
from fjbv.files.archive import unzip
from fjbv.files.cells import Cells, IsHeader
from fjbv.files.delimited import split_text
from fjbv.files.frames import read_frame
from fjbv.files.workbook import read_sheet
from fjbv.inputs.options import Reading
from fjbv.inputs.table import extra_header_rows


def read_cells(
    path: str | os.PathLike[str],
    reading: Reading,
    is_header: IsHeader,
    split: Callable[[bytes], Cells] | None = None,
    advice: str = "",
) -> Cells:
    """A file's cells. ``split`` is another way to cut text, and ``advice`` how to pick a sheet."""
    data = unzip(content.load_bytes(path), reading)[0]
    cells = stored_cells(data, reading, is_header, advice)
    if cells is None:
        cells = (
            split(data) if split else split_text(content.decode(data, reading), reading, is_header)
        )
    return with_one_header(cells, reading)


def stored_cells(
    data: bytes, reading: Reading, is_header: IsHeader, advice: str = ""
) -> Cells | None:
    """The cells of a workbook or another binary table, or ``None`` for text."""
    if data.startswith(content.ZIP):
        return read_sheet(data, reading, is_header, advice)
    if reading.sheet is not None:
        raise FileError("this is not a workbook, so it has no sheets")
    return read_frame(data)


def with_one_header(cells: Cells, reading: Reading) -> Cells:
    """The cells without the rows that Qualtrics puts below its header."""
    rows = [cells.row(k).cells for k in range(min(3, len(cells)))]
    if not (extra := extra_header_rows(rows, reading)):
        return cells
    kept = np.r_[0, extra + 1 : len(cells)]
    places = {name: getattr(cells, name)[kept] for name in ("starts", "widths", "lines")}
    return replace(cells, **places, headed=True)
