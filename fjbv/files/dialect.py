"""Work out a text table's delimiter, and whether ``#`` starts a comment or a label."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence

from fjbv.errors import FileError, show
from fjbv.files.cells import is_numeral, trim
from fjbv.files.options import at_line, flag
from fjbv.files.table import TOP_ROWS, Row, filled, usual_width

IsHeader = Callable[[Sequence[str]], bool]
Lines = Sequence[tuple[int, str]]

DELIMITERS = ("\t", ";", ",", "|", " ")
"""In order of preference. A space stands for any run of spaces and tabs."""
PLAIN_COMMENT = re.compile(r"[ \t]*[#%](?:[\s#%!=*-]|$)")
"""A mark that is not joined to a word."""
MARKED = re.compile(r"[ \t]*[#%]")


def split(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of one line."""
    if delimiter == " ":
        line = line.replace("\t", " ")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:  # a huge cell, which is reported when the rows are read
        cells = line.split(delimiter)
    return filled([trim(cell) for cell in cells])


def dictionary_start(line: str) -> int | None:
    """Where the networkx attributes at the end of a line begin."""
    if not line.rstrip().endswith("}"):
        return None
    found = re.search(r"(?<=[ \t,;|])\{(?:\}[ \t]*$|['\"])", line)
    return found.start() if found else None


def find_delimiter(lines: Lines, is_header: IsHeader) -> str:
    """The delimiter that makes a header of some line, or else that splits most lines."""
    plain = [(n, text) for n, text in lines if not MARKED.match(text)]
    if not plain:
        plain = [(n, text) for n, text in lines if not PLAIN_COMMENT.match(text)]
    texts = [text[: dictionary_start(text)] for _, text in plain]
    tables = {mark: [split(text, mark) for text in texts] for mark in DELIMITERS}
    for k in range(min(TOP_ROWS, len(texts))):
        for mark, rows in tables.items():
            below = rows[k + 1 :]
            if is_header(rows[k]) and _splits_most(below) and not _is_padding(mark, texts[k:]):
                if mark == " " and any(_splits_most(tables[m][k + 1 :], 1) for m in "\t;,"):
                    continue  # a title such as "From sender to recipient"
                return mark

    marks = [m for m in DELIMITERS if _splits_most(tables[m]) and not _is_padding(m, texts)]
    if not marks or marks[0] == " ":
        return " "
    best, words = marks[0], tables[" "]
    aligned = len({len(row) for row in words}) == 1 and all(map(is_numeral, words[0]))
    if best == "\t" and aligned and words != tables["\t"]:
        return " "  # numbers set apart by a mixture of tabs and spaces
    rival = None
    if best == "," and all(len(row) > 2 and _commas_are_decimal(row) for row in words):
        if aligned or not _splits_most(tables[","], 1):
            return " "
        rival = "space"
    elif best == ";" and "," in marks and len({len(row) for row in tables[","]}) == 1:
        tight = [cell for row in tables[";"] for cell in row if re.search(r",\S", cell)]
        rival = "," if tight and not all(map(is_numeral, tight)) else None
        if rival and len({len(row) for row in tables[";"]}) > 1 and len(tables[","][0]) > 2:
            return ","
    if rival is not None:
        raise at_line(
            plain[0][0],
            f"{show(plain[0][1])} can be split in two ways; use {flag(delimiter=best)} or "
            f"{flag(delimiter=rival)}",
        )
    return best


def _splits_most(rows: Sequence[Sequence[str]], share: float = 0.5) -> bool:
    return sum(len(row) > 1 for row in rows) >= share * len(rows)


def _is_padding(mark: str, texts: Sequence[str]) -> bool:
    """Whether these spaces or tabs only stand beside another delimiter, as in ``a, b``."""
    beside = [text for text in texts if re.search(rf"[,;|]{mark}|{mark}[,;|]", text)]
    return mark in " \t" and 2 * len(beside) > len(texts)


def _commas_are_decimal(words: Sequence[str]) -> bool:
    return all("," not in word or (j > 1 and is_numeral(word)) for j, word in enumerate(words))


def marks_are_labels(data: bytes, lines: Lines, delimiter: str, is_header: IsHeader) -> bool:
    """Whether a line such as ``#a,b`` is a row, as in a network of hashtags, or a comment.

    It is a row below a header, or if such labels stand in other columns too. A marked line that
    has the shape of a row, and nothing else to settle it, is an error.
    """
    if b"#" not in data and b"%" not in data:
        return False
    rows = [Row(n, split(text, delimiter)) for n, text in lines if not MARKED.match(text)]
    header = next((row for row in rows[:TOP_ROWS] if is_header(row.cells)), None)
    if delimiter != " " and rows:
        for row in _marked_rows(data, rb"[ \t#%!=*-]", delimiter, rows, is_header):
            if row.line > (header or rows[0]).line:
                raise _comment_or_row(row)
        if header is not None:
            return True
    for row in _marked_rows(data, rb"[^\s#%!=*-]", delimiter, rows, is_header):
        gap = rb"[ \t]" if delimiter == " " else re.escape(delimiter.encode())
        if not row.cells[0][1:] or re.search(rb'(?:%b ?"?|\n")[#%%][^\s#%%]' % gap, data):
            return True
        raise _comment_or_row(row)
    return False


def _marked_rows(
    data: bytes, after_mark: bytes, delimiter: str, rows: Sequence[Row], is_header: IsHeader
) -> Iterator[Row]:
    """The marked lines that have the shape of the other rows."""
    width = usual_width(rows)
    numbered = rows and all(is_numeral(row.cell(0)) for row in rows)
    text, line, counted = b"\n" + data, 0, 0
    for found in re.finditer(rb"\n[ \t]*[#%]" + after_mark + rb"[^\n]*", text):
        line += text.count(b"\n", counted, found.start() + 1)
        counted = found.start() + 1
        cells = split(found[0][1:].decode(), delimiter)
        fits = len(cells) > 1 and (not rows or len(cells) == width) and not is_header(cells)
        if fits and not (numbered and not any(map(is_numeral, cells))):
            yield Row(line, cells)


def _comment_or_row(row: Row) -> FileError:
    return at_line(
        row.line,
        f"{row.quote()} may be a comment, or a row whose first label starts with "
        f"{row.cells[0][0]}; use {flag(comments=True)} or {flag(comments=False)}",
    )
