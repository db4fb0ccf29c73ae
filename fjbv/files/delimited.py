"""A table in a text file. pandas reads a regular one; the csv module reads the rest."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np
import pandas as pd

from fjbv.errors import show
from fjbv.files import dialect
from fjbv.files.cells import proven_mark, trim
from fjbv.files.content import check_line_lengths
from fjbv.files.options import Options, at_line, count
from fjbv.files.table import Body, Row, Table, filled

PANDAS_FROM_BYTES = 2**16
_SNIFFED_LINES, _SNIFFED_CHARACTERS = 200, 2**18
# From 3.1 on, pandas parses floats exactly by default and deprecates the keyword.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS = {"float_precision": "round_trip"} if _OLD_PANDAS else {}
_EXCEL_HINT = re.compile(rb'"?sep=([\t;,|])"?[;,]*\n', re.IGNORECASE)


class TextTable(Table):
    """The rows of UTF-8 text.

    ``marked_labels`` says whether a line such as ``#a,b`` is a row, if the caller knows.
    """

    delimiter: str

    def __init__(
        self,
        data: bytes,
        options: Options,
        is_header: dialect.IsHeader,
        marked_labels: bool | None = None,
    ) -> None:
        super().__init__()
        check_line_lengths(data)
        delimiter = options.delimiter
        if hint := _EXCEL_HINT.match(data):
            delimiter, data = delimiter or hint[1].decode(), data[hint.end() - 1 :]
        self._data, self.decimal = data, options.decimal
        lines = self._first_lines()
        self.delimiter = delimiter or dialect.find_delimiter(lines, is_header)

        self._comment: re.Pattern[str] | None = dialect.MARKED
        if options.comments is False:
            self._comment = None
        elif options.comments is None:
            if marked_labels is None:
                marked_labels = dialect.marks_are_labels(data, lines, self.delimiter, is_header)
            if marked_labels:
                self._comment = dialect.PLAIN_COMMENT
        self._marked_labels = bool(marked_labels)

        texts = [text for _, text in lines if not self._is_comment(text)]
        ends = [dialect.dictionary_start(text) is not None for text in texts]
        self.has_dictionaries = 2 * sum(ends) > len(ends)
        for number, text in lines:
            if not self._is_comment(text):
                break
            self.preamble.append(Row(number, dialect.split(text.lstrip("#% \t"), self.delimiter)))

    def _lines(self) -> Iterator[tuple[int, str]]:
        return enumerate(io.TextIOWrapper(io.BytesIO(self._data), "utf-8", newline="\n"), 1)

    def _first_lines(self) -> list[tuple[int, str]]:
        """Some lines that are not blank, with no more than the first hundred comments."""
        lines, comments, size = [], 0, 0
        for number, text in self._lines():
            if dialect.PLAIN_COMMENT.match(text) and (comments := comments + 1) > 100:
                continue
            if text.strip(" \t\n,;\xa0"):
                lines.append((number, text.rstrip("\n")))
                size += len(text)
            rows = len(lines) - min(comments, 100)
            if rows >= _SNIFFED_LINES or (size > _SNIFFED_CHARACTERS and rows > 4):
                break
        return lines

    def _is_comment(self, text: str) -> bool:
        return self._comment is not None and self._comment.match(text) is not None

    def rows(self) -> Iterator[Row]:
        lines, spaced = self._lines(), self.delimiter == " "
        comments = marked = long_rows = 0
        for number, text in lines:
            if "#" in text or "%" in text:
                if self._is_comment(text):
                    comments += 1
                    continue
                marked += self._marked_labels and dialect.MARKED.match(text) is not None
                if spaced and self._comment is not None and '"' not in text:
                    text = re.split(r"[ \t]#[ \t]", text, maxsplit=1)[0]
            tail = []
            if self.has_dictionaries and (start := dialect.dictionary_start(text)):
                text, tail = text[: start - 1], [text[start:].strip()]
            if spaced:
                text = text.replace("\t", " ")
            if '"' in text and not tail:
                cells = self._quoted_cells(number, text, lines)
                long_rows += any("\n" in cell for cell in cells)
            else:
                cells = text.split(self.delimiter)
                if spaced:
                    cells = list(filter(None, cells))
            if cells := filled(list(map(trim, cells))) + tail:
                yield Row(number, cells)
        self._note(comments, f"{count(comments, 'comment line')} skipped")
        self._note(marked, f"# or % read as part of a label at the start of {count(marked, 'row')}")
        self._note(long_rows, f"{count(long_rows, 'row')} with a line break inside quotes")

    def is_quoted(self, line: int) -> bool:
        return next(islice(self._lines(), line - 1, None))[1].startswith('"')

    def _note(self, number: int, note: str) -> None:
        if number and note not in self.notes:
            self.notes.append(note)

    def _quoted_cells(self, number: int, text: str, lines: Iterator[tuple[int, str]]) -> list[str]:
        """Split a row that has quotes, taking more lines while one is open."""
        taken = [text]

        def more() -> Iterator[str]:
            for _, line in lines:
                taken.append(line)
                yield line
            raise csv.Error

        def parse(source: Iterator[str], strict: bool) -> list[str]:
            mark = self.delimiter
            return next(csv.reader(source, delimiter=mark, skipinitialspace=True, strict=strict))

        try:
            cells = parse(chain([text], more()), strict=False)
            return parse(iter(taken), strict=True) if taken[1:] else cells
        except csv.Error:
            raise at_line(
                number,
                f"a quote in {show(text.strip())} is not closed properly, or its cell is longer "
                f"than the limit of {csv.field_size_limit():,} characters",
            ) from None

    def columns(self, body: Body, wanted: Sequence[int], numeric: int | None) -> list[np.ndarray]:
        if len(self._data) >= PANDAS_FROM_BYTES:
            columns = self._regular_columns(body, wanted, numeric)
            if columns is not None:
                return columns
        return super().columns(body, wanted, numeric)

    def _regular_columns(
        self, body: Body, wanted: Sequence[int], numeric: int | None
    ) -> list[np.ndarray] | None:
        """The columns by pandas, or ``None`` unless it is sure to agree with ``rows``."""
        above = list(islice(io.BytesIO(self._data), body.line - 1))
        data = self._data[sum(map(len, above)) :]
        if b"#" in data or b"%" in data:
            comment = rb"[#%]" if self._comment is dialect.MARKED else rb"[#%][\s#%!=*-]"
            if re.search(rb"\n[ \t]*" + comment, data + b"\n") or re.search(rb"[ \t]#\s", data):
                return None
        if self.has_dictionaries and numeric is not None:
            data = (data + b"\n").replace(b"{'weight': ", b"").replace(b"}\n", b"\n")
        sample = [row for row in self.sample if row.line >= body.line]
        mark = self.decimal
        if numeric is not None and mark is None:
            mark = proven_mark(row.cell(numeric) for row in sample)
        if mark is None and self.delimiter == ";":
            numeric = None  # 1.234 may be a thousand and more
        frame = self._frame(data, numeric, mark)
        if frame is None or frame.shape[1] <= max(*wanted, body.fewest - 1):
            return None
        if b'"' in data and len(frame) != _filled_lines(data):
            return None
        cells = {j: frame[j].to_numpy() for j in frame}
        if body.most is not None and any((cells[j] != "").any() for j in frame if j >= body.most):
            return None
        if any(j != numeric and not cells[j].all() for j in {wanted[0], max(body.fewest - 1, 0)}):
            return None  # a blank or short row
        if numeric is not None and not np.isfinite(cells[numeric]).all():
            return None
        if self.has_dictionaries and numeric is None and wanted[2:]:
            return None
        comments = sum(self._is_comment(line.decode()) for line in above)
        self._note(comments, f"{count(comments, 'comment line')} skipped")
        return [cells[j] for j in wanted]

    def _frame(self, data: bytes, numeric: int | None, mark: str | None) -> pd.DataFrame | None:
        first_line = io.BytesIO(data).readline()
        at_most = 1 + first_line.count(self.delimiter.encode()) + first_line.count(b"\t")
        try:
            return pd.read_csv(
                io.BytesIO(data),
                sep=r"\s+" if self.delimiter == " " else self.delimiter,
                header=None,
                dtype={j: float if j == numeric else object for j in range(at_most)},
                na_filter=False,
                skipinitialspace=True,
                decimal="," if mark == "comma" else ".",
                **_EXACT_FLOATS,
            )
        except ValueError:  # ragged rows, or a cell that is no plain number
            return None


def _filled_lines(data: bytes) -> int:
    ends = np.flatnonzero(np.frombuffer(data + b"\n", np.uint8) == ord("\n"))
    return int(np.count_nonzero(np.diff(ends, prepend=-1) > 1))
