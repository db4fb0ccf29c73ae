"""A table in an xlsx workbook. A formula is never run: the value that Excel saved is read."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from fjbv.errors import FileError, show, show_some
from fjbv.files.cells import Stored, trim
from fjbv.files.content import check_unpacked
from fjbv.files.dialect import IsHeader
from fjbv.files.options import at_line, flag
from fjbv.files.table import TOP_ROWS, Row, Table, filled

MOST_CELLS = 50_000_000
_MOST_ROWS = 1_048_576


class SheetTable(Table):
    """The rows of one sheet."""

    def __init__(self, rows: list[Row]) -> None:
        super().__init__()
        self._rows = rows

    def rows(self) -> Iterator[Row]:
        return iter(self._rows)


def read_sheet(data: bytes, name: str | None, is_header: IsHeader, advice: str = "") -> SheetTable:
    """The named sheet, or the only filled one, or the only one with a fitting header."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked(sum(item.file_size for item in archive.infolist()), len(data))
            if "[Content_Types].xml" not in archive.namelist():
                raise FileError("this is not an xlsx workbook; unpack it, or save it as xlsx")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are left unread
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            title = _choose(sheets, name, is_header, advice)
            table = SheetTable(list(_rows(sheets[title])))
    except (FileError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part provokes
        cause = error.__cause__ or error
        raise FileError(f"the workbook is damaged or unsafe: {show(str(cause))}") from None
    if len(sheets) > 1:
        table.notes.append(f"sheet {show(title)} of {len(sheets)}")
    return table


def _choose(sheets: dict[str, Any], name: str | None, is_header: IsHeader, advice: str) -> str:
    if name is not None:
        for title in sheets:
            if title.strip().casefold() == name.strip().casefold():
                return title
        raise FileError(f"there is no sheet {show(name)}; the sheets are {show_some(sheets)}")
    tops = {title: list(islice(_rows(sheet), TOP_ROWS)) for title, sheet in sheets.items()}
    used = [title for title, rows in tops.items() if rows]
    if not used:
        raise FileError("the workbook is empty")
    tables = [title for title in used if any(sum(map(bool, row.cells)) > 1 for row in tops[title])]
    headed = [title for title in used if any(is_header(row.cells) for row in tops[title])]
    fitting = headed or tables or used
    if len(fitting) > 1:
        raise FileError(
            f"the sheets {show_some(fitting)} all hold data; "
            + (advice or f"choose one, as in {flag(sheet=fitting[0])}")
        )
    return fitting[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the size that a sheet claims is often wrong
    total = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        total += len(cells)
        if total > MOST_CELLS or number > _MOST_ROWS:
            raise at_line(number, f"the limit is {MOST_CELLS:,} cells and {_MOST_ROWS:,} rows")
        if texts := filled(["" if cell.value is None else _text(cell) for cell in cells]):
            yield Row(number, texts)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if cell.data_type == "e":
        return ""  # #N/A and its kin are neither labels nor numbers
    if not isinstance(value, int | float):
        return trim(str(value))
    if isinstance(value, float) and not (value.is_integer() and abs(value) < 1e21):
        return Stored(repr(value))
    shown = cell.number_format or ""
    return str(int(value)).zfill(len(shown) if re.fullmatch("0{1,40}", shown) else 0)
