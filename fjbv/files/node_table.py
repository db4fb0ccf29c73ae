"""Tables whose rows belong to nodes.

The network's labels are known, so they settle what flags must settle for a network file: the
delimiter, the column of labels, and which rows are a title or a header.
"""

import os
import re
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from fjbv.errors import FileError, show
from fjbv.files import content, dialect
from fjbv.files.archive import unzip
from fjbv.files.cells import TOP_ROWS, Cells, Row, note_title
from fjbv.files.delimited import split_text
from fjbv.files.workbook import read_sheet
from fjbv.files.writing import defuse, sheet_text
from fjbv.inputs.names import key
from fjbv.inputs.options import Reading
from fjbv.inputs.table import Table
from fjbv.inputs.text import is_numeral, same_text, trim

Nodes: TypeAlias = Sequence[Hashable] | pd.Index

_SURE_NAMES = ("node", "nodes", "candidate", "candidates", "participant", "respondent", "subject")
LABEL_NAMES = (*_SURE_NAMES, "label", "name", "id", "nodeid", "person", "user", "agent", "member")
_WHOLE_LINE = "\x1f"  # a delimiter that no text holds


class NodeTable(NamedTuple):
    """A table, its column of labels, and each row's place among the nodes and in the file."""

    table: Table
    column: int
    positions: np.ndarray
    lines: np.ndarray


def label_positions(nodes: Iterable[Hashable]) -> dict[str, int]:
    """Each label's position, by its text and by the ways in which ``writing`` saves it."""
    texts = [str(node) for node in nodes]
    spellings = (sheet_text, defuse, str)
    return {same_text(trim(spell(text))): k for spell in spellings for k, text in enumerate(texts)}


def read_node_table(
    path: str | os.PathLike[str],
    nodes: Nodes,
    reading: Reading,
    headings: Sequence[str] = (),
    is_value: Callable[[str], object] = is_numeral,
) -> NodeTable:
    """Read rows that each name a node. ``headings`` are the usual names of the values, if any."""
    known = label_positions(nodes)
    cells = _cells(unzip(content.load_bytes(path), reading)[0], known, reading, headings)
    rows = cells.top[:TOP_ROWS]
    if not rows or (len(rows) == 1 and key(rows[0].cells[0]) == "node" and "node" not in known):
        raise FileError("there are no rows of data in it")
    column = _label_column(cells.top, known)

    def is_data(row: Row) -> bool:  # though a node may be called "name"
        others = (key(cell) for j, cell in enumerate(row.cells) if j != column)
        return same_text(row.cell(column)) in known and set(others).isdisjoint(headings)

    def is_misspelt(row: Row) -> bool:  # and so no header; pandas heads a Series with ",0"
        others = [cell for j, cell in enumerate(row.cells) if j != column and cell]
        return bool(key(row.cell(column)) and others and all(map(is_value, others)))

    start = next((k for k, row in enumerate(rows) if is_data(row)), None)
    headed = [k for k, row in enumerate(rows[:start]) if key(row.cell(column)) in LABEL_NAMES]
    if headed and (len(rows[headed[-1]].cells) > 1 or not headings):
        start = headed[-1] + 1
        if rows[start:] and not rows[start].cell(column) and not is_numeral(rows[start].cells[-1]):
            rows[start - 1], rows[start] = rows[start], rows[start - 1]  # units, skipped as a title
            start += 1
    elif start and (not headings or is_misspelt(rows[start - 1])):
        start -= 1
    start = start or 0
    header = rows[start - 1] if start else None
    if header is not None and headings and not header.cells[1:]:
        header = None  # a title, or the one heading that R gives to a named vector
    note_title(rows[: start - (header is not None)], reading)
    if start == len(cells):
        raise FileError("there is a header but no rows of data")
    if header and column == 1 and (cells.widths[start:] == len(header.cells) + 1).all():
        header = Row(header.line, ["", *header.cells])  # R gives its row names no heading

    table = cells.table(start, header)
    positions = np.array([known.get(same_text(label), -1) for label in table[column]])
    if positions.min() < 0:
        k = int(np.argmin(positions))
        advice = "; if it is a header, call it 'node'" * (k == 0 and header is None)
        raise table.fault(
            k,
            f"{show(table[column][k])} is not a node of the network, whose labels look like "
            f"{show(str(nodes[0]))}{advice}",
        )
    if header and headings and (long := table.widths > len(table.names)).any():
        k, advice = int(np.argmax(long)), "put quotes round a decimal comma"
        raise table.fault(k, f"{table.quote(k)} has more cells than the header; {advice}")
    return NodeTable(table, column, positions, cells.lines[start:])


def _cells(data: bytes, known: Collection[str], reading: Reading, headings: Sequence[str]) -> Cells:
    wanted = headings or _SURE_NAMES

    def is_header(cells: Sequence[str]) -> bool:
        return any(key(cell) in wanted for cell in cells)

    if data.startswith(content.ZIP):
        advice = f"give only one a column called {wanted[0]!r}"
        return read_sheet(data, reading, is_header, advice)[0]
    with suppress(UnicodeDecodeError):
        data.decode()
        reading.encoding = None  # which was meant for the network's file
    text = content.decode(data, reading)
    marked = [label for label in known if label.startswith(("#", "%"))]
    if any(dialect.PLAIN_COMMENT.match(label) for label in marked):
        reading.comments = False
    top = "\n".join(line for _, line in dialect.first_lines(text))

    def fit(mark: str) -> tuple[int, int]:
        """How many of the first rows name a node, and how many of those also hold a number."""
        try:
            cells = split_text(top, replace(reading, delimiter=mark, notes=[]), bool, bool(marked))
        except FileError:  # quotes that make no sense with this delimiter
            return -1, 0
        rows = [row.cells for row in cells.top if any(same_text(c) in known for c in row.cells)]
        rows = [row for row in rows if all(c in known or key(c) not in _SURE_NAMES for c in row)]
        if not headings:
            return len(rows), -sum(map(len, rows))
        return sum(len(row) > 1 and any(map(is_numeral, row)) for row in rows), len(rows)

    best = max((*dialect.DELIMITERS, _WHOLE_LINE), key=fit)
    if any(fit(best)) and not re.match(r'"?sep=', text):
        reading.delimiter = best
    return split_text(text, reading, is_header, bool(marked))


def _label_column(rows: Sequence[Row], known: Collection[str]) -> int:
    """The column with the most nodes; in a tie, the one with a fitting name, or the first."""
    found: dict[int, set[str]] = {}
    named: dict[int, int] = {}
    for k, row in enumerate(rows):
        for j, cell in enumerate(row.cells):
            if same_text(cell) in known:
                found.setdefault(j, set()).add(cell)
            elif k < TOP_ROWS and key(cell) in LABEL_NAMES:
                named.setdefault(j, LABEL_NAMES.index(key(cell)))
    if len(sure := [j for j in found if named.get(j, 99) < len(_SURE_NAMES)]) == 1:
        return sure[0]
    unnamed = {0} if not rows[0].cells[0] else set()  # row numbers
    return min(found, key=lambda j: (-len(found[j]), named.get(j, 99), j in unnamed, j), default=0)
