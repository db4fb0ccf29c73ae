"""Tell an edge list's title, header and data apart."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fjbv.errors import FileError
from fjbv.files import names
from fjbv.files.cells import is_numeral, mostly_numerals
from fjbv.files.options import Options, at_line, flag
from fjbv.files.table import TOP_ROWS, Body, Row, Table, usual_width

_LETTER_PAIRS = (["u", "v"], ["i", "j"], ["v1", "v2"], ["x1", "x2"])


class Top(NamedTuple):
    """A table's header, if it has one, and its first rows of data."""

    header: Row | None
    rows: list[Row]


def split_top(table: Table, options: Options) -> Top:
    """Find the header and the first row of data, and note any title above them."""
    rows = table.sample
    if not rows:
        raise FileError("there are no rows of data in it")
    header, start = None, None
    if options.header is not False:
        tops = range(min(TOP_ROWS, len(rows)))
        start = next((k for k in tops if _names_ends(table, k, options)), None)
    if start is not None:
        title, header, rows = rows[:start], rows[start], rows[start + 1 :]
    else:
        start = _title_length(table, rows)
        title, rows = rows[:start], rows[start:]
        if options.header is not False:
            header = _commented_header(table, rows, options)
        if header is None and _starts_with_header(table, rows, options):
            header, rows = rows[0], rows[1:]
        elif title and " " not in title[-1].quote() and title[-1].line + 1 == rows[0].line:
            raise at_line(title[-1].line, f"{title[-1].quote()} is one cell, and an arc needs two")
    if not rows:
        raise FileError("there is a header but no rows of data")
    table.note_title(title)
    return Top(header, rows)


def _names_ends(table: Table, k: int, options: Options) -> bool:
    """Whether row k is the header, and not a title or an arc that uses a header's words."""
    above, row, below = table.sample[:k], table.sample[k], table.sample[k + 1 :]
    if not names.is_header(row.cells, options):
        return False
    if table.delimiter == " " and below and len(row.cells) > max(len(r.cells) for r in below):
        return False  # a sentence, such as "Links from one page to another"
    if options.header or any(map(names.is_weight_name, row.cells)):
        doubt = None
    else:
        doubt = _doubt(above, row, below, options)
    if doubt is not None:
        raise at_line(
            row.line,
            f"{row.quote()} looks like a header, but {doubt}; use {flag(header=True)} to start "
            f"below it, or {flag(header=False)} if it is an arc",
        )
    return True


def _doubt(above: Sequence[Row], row: Row, below: Sequence[Row], options: Options) -> str | None:
    labels = {cell for other in below for cell in other.cells if cell and not is_numeral(cell)}
    for other in above:
        if len(other.cells) == len(row.cells) and labels.intersection(other.cells[:2]):
            return f"line {other.line} above it looks like data"
    certain = options.source or options.target or "source" in map(names.key, row.cells)
    if not certain and labels.intersection(row.cells[:2]):
        return "its words are labels too"
    return None


def _title_length(table: Table, rows: Sequence[Row]) -> int:
    """How many of the first rows are text that does not fit the table below."""
    width = usual_width(rows)
    ragged = 4 * sum(len(row.cells) != width for row in rows[3:]) > len(rows)
    for k, row in enumerate(rows[:TOP_ROWS]):
        cells = [cell for cell in row.cells if cell]
        labels = {cell for other in rows[k + 1 :] for cell in other.cells[:2]}
        words = {cell for cell in cells if not is_numeral(cell)}
        if is_numeral(cells[0]) or not labels or labels & words:
            return k
        sentence = table.delimiter == " " and not ragged and len(cells) > width
        if not (sentence or len(cells) == 1 < width):
            return k
    return 0


def _commented_header(table: Table, rows: Sequence[Row], options: Options) -> Row | None:
    """A header such as SNAP's ``# FromNodeId ToNodeId``."""
    width = usual_width(rows)
    for row in reversed(table.preamble):
        if names.is_header(row.cells, options):
            if len(row.cells) == width:
                return row
            counter = [other.cell(0) for other in rows]  # under a column that is called "#"
            first = int(counter[0] != "0")
            if len(row.cells) == width - 1 and is_count(counter, first):
                return Row(row.line, ["", *row.cells])
    return None


def is_count(cells: Sequence[str], first: int) -> bool:
    """Whether the cells are ``first``, ``first + 1`` and so on."""
    return all(cell == str(k) for k, cell in enumerate(cells, first))


def _starts_with_header(table: Table, rows: Sequence[Row], options: Options) -> bool:
    """Whether a first row with none of the usual names is a header all the same."""
    if options.header is not None:
        return options.header
    first, below = rows[0], rows[1:]
    chosen = (options.source, options.target, options.weight if options.names_weight else None)
    if not table.has_dictionaries and any(isinstance(c, str) and not c.isdecimal() for c in chosen):
        return True
    if not below or len(first.cells) < 2 or table.has_dictionaries:
        return False
    if table.delimiter == " " and len(first.cells) > max(len(row.cells) for row in below):
        return False
    if not first.cells[0] and len(first.cells) > 2 and all(row.cell(0) for row in below):
        return True  # above the row numbers of pandas or R
    if any(map(names.is_weight_name, first.cells[2:])) or names.key(first.cells[1]) == "weight":
        return True
    if any(names.key(cell).startswith("follower") and cell.isalpha() for cell in first.cells):
        return True

    ends = [int(c) - 1 if c else k for k, c in enumerate(chosen[:2]) if str(c or 1).isdecimal()]
    labels = {row.cell(j) for row in below for j in ends}
    own = [first.cell(j) for j in ends]
    if labels.intersection(own):
        return False
    worded = [
        j
        for j, cell in enumerate(first.cells)
        if cell and not is_numeral(cell) and mostly_numerals(row.cell(j) for row in below)
    ]
    if set(worded) - set(ends) or len(worded) > 1:
        return True
    counts_columns = is_count(first.cells, 0) and not mostly_numerals(labels)  # as pandas does
    if any(map(is_numeral, first.cells)) and not counts_columns:
        return False
    if _recurs(table, Body(below[0].line), ends, own):
        return False
    shapes = {_shape(label) for label in labels}
    alike = all(_shape(cell) in shapes and _shape(cell) != "a" for cell in own)
    if [cell.lower() for cell in own] in _LETTER_PAIRS:
        if not alike:
            return True
    elif alike and own[0][:-1] + "2" != own[1]:
        return False
    raise at_line(
        first.line,
        f"{first.quote()} may be a header or an arc; use {flag(header=True)} or "
        f"{flag(header=False)}",
    )


def _recurs(table: Table, body: Body, ends: Sequence[int], labels: Sequence[str]) -> bool:
    return any(row.cell(j) in labels for row in table.rows_from(body.line) for j in ends)


def _shape(label: str) -> str:
    """The pattern of a label such as ``n17``, ``x`` or an address; ``a`` for any mere words."""
    if len(label) == 1 and label.isalpha():
        return "letter"
    if "@" in label:
        return "address"
    return re.sub(r"\d+", "9", label) if re.search(r"\d", label) else "a"
