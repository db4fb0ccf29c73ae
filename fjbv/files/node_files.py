"""Files with a row for each node: susceptibilities, and lists of candidates.

The network's labels are known, so they settle what flags must settle for a network file: the
delimiter, the column of labels, and which rows are a title or a header.
"""

import os
import re
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fjbv.errors import FileError, show, show_some
from fjbv.files import names
from fjbv.files.cells import is_numeral, mostly_numerals, parse_numbers, proven_mark, same_text
from fjbv.files.content import ZIP, as_utf8, errors_naming, load_bytes
from fjbv.files.delimited import TextTable
from fjbv.files.dialect import DELIMITERS, PLAIN_COMMENT
from fjbv.files.options import Options, at_line
from fjbv.files.table import TOP_ROWS, Row, Table
from fjbv.files.workbook import read_sheet
from fjbv.files.writing import defuse

_LABEL_NAMES = ("node", "nodes", "candidate", "candidates", "label", "name", "id", "nodeid")
_VALUE_NAMES = ("susceptibility", "susceptibilities", "s")
_WHOLE_LINE = "\x1f"  # a delimiter that no text holds

Known = dict[str, int]


class Listing(NamedTuple):
    """A table's header, its rows of data, and the column and node positions of their labels."""

    table: Table
    header: Row | None
    rows: list[Row]
    column: int
    positions: list[int]


def read_susceptibilities(
    path: str | os.PathLike[str],
    nodes: Sequence[Hashable] | pd.Index,
    encoding: str | None = None,
    notes: list[str] | None = None,
) -> pd.Series:
    """Each node's susceptibility, in the order of ``nodes``.

    ``encoding`` is tried if the text is not UTF-8, and remarks are added to ``notes``.
    """
    with errors_naming(path):
        table, header, rows, column, positions = _listing(path, nodes, encoding, notes, True)
        lines: dict[int, int] = {}
        for row, position in zip(rows, positions, strict=True):
            if lines.setdefault(position, row.line) != row.line:
                label = show(row.cell(column))
                raise at_line(row.line, f"{label} already has a value, on line {lines[position]}")
        at = _value_column(header, rows, column)
        cells = [row.cell(at) for row in rows]
        # Within [0, 1] no mark separates thousands.
        mark = proven_mark(cells) or ("comma" if any("," in cell for cell in cells) else "point")
        values = parse_numbers(cells, lambda k: rows[k].line, "susceptibility", decimal=mark)
        for row, cell, value in zip(rows, cells, values, strict=True):
            if not 0 <= value <= 1:
                raise at_line(row.line, f"the susceptibility {show(cell)} is not between 0 and 1")
        if missing := [node for k, node in enumerate(nodes) if k not in lines]:
            raise FileError(f"there is no susceptibility for {show_some(missing)}")
    if notes is not None:
        notes += table.notes
    index = pd.Index(nodes, tupleize_cols=False)
    return pd.Series(values[np.argsort(positions)], index=index, name="susceptibility")


def read_candidates(
    path: str | os.PathLike[str],
    nodes: Sequence[Hashable] | pd.Index,
    encoding: str | None = None,
    notes: list[str] | None = None,
) -> list[Hashable]:
    """The distinct nodes that a file lists, one to a row."""
    with errors_naming(path):
        listing = _listing(path, nodes, encoding, notes, False)
        known = label_positions(nodes)
        for row in listing.rows if listing.header is None else ():
            if sum(same_text(cell) in known for cell in row.cells) > 1:
                raise at_line(row.line, "list one node on each line, or add the header 'node'")
    if notes is not None:
        notes += listing.table.notes
    return [nodes[position] for position in dict.fromkeys(listing.positions)]


def label_positions(nodes: Iterable[Hashable]) -> Known:
    """Each label's position, by its text and by the way ``write_csv`` writes it."""
    exact = {same_text(str(node)): k for k, node in enumerate(nodes)}
    return {defuse(text): k for text, k in exact.items()} | exact


def _listing(
    path: str | os.PathLike[str],
    nodes: Sequence[Hashable] | pd.Index,
    encoding: str | None,
    notes: list[str] | None,
    valued: bool,
) -> Listing:
    known = label_positions(nodes)
    table = max(
        _readings(load_bytes(path), known, encoding, [] if notes is None else notes, valued),
        key=lambda table: _fit(table, known, valued),
    )
    rows = list(table.rows())
    if not rows or (len(rows) == 1 and rows[0].cells[0] == "node" and "node" not in known):
        raise FileError("there are no rows of data in it")
    column = _label_column(rows, known)

    def is_data(row: Row) -> bool:
        others = [cell for j, cell in enumerate(row.cells) if j != column]
        if same_text(row.cell(column)) in known:  # but a node may be called "name"
            return not (valued and any(names.key(cell) in _VALUE_NAMES for cell in others))
        # A misspelt node is no header, but pandas heads an unnamed Series with 0.
        heading = names.key(row.cell(column)) in ("", *_LABEL_NAMES)
        return valued and not heading and len(others) == 1 and _is_share(others[0])

    start = next((k for k, row in enumerate(rows[:TOP_ROWS]) if is_data(row)), 0)
    header = rows[start - 1] if start else None
    if header is not None and not valued and names.key(header.cell(column)) not in _LABEL_NAMES:
        raise at_line(
            header.line,
            f"{show(header.cell(column))} is not a node of the network; if it is a header, "
            "call it 'node'",
        )
    if header is not None and valued and not header.cells[1:]:
        header = None  # a title, or the one heading that R gives to a named vector
    table.note_title(rows[: start - (header is not None)])
    rows = rows[start:]
    positions = [known.get(same_text(row.cell(column)), -1) for row in rows]
    if -1 in positions:
        row = rows[positions.index(-1)]
        raise at_line(
            row.line,
            f"{show(row.cell(column))} is not a node of the network, whose labels look like "
            + show(str(nodes[0])),
        )
    return Listing(table, header, rows, column, positions)


def _is_share(cell: str) -> bool:
    return re.fullmatch(r"[01]|[01]?[.,]\d+|[\d.,]+ ?%", cell) is not None


def _readings(
    data: bytes, known: Known, encoding: str | None, notes: list[str], valued: bool
) -> list[Table]:
    """The tables that the file could be."""

    def is_header(cells: Sequence[str]) -> bool:
        wanted = _VALUE_NAMES if valued else _LABEL_NAMES[:4]
        return any(names.key(cell) in wanted for cell in cells)

    if data.startswith(ZIP):
        heading = "susceptibility" if valued else "node"
        return [read_sheet(data, None, is_header, f"give only one a column called {heading!r}")]
    try:
        data.decode()
    except UnicodeDecodeError:
        data = as_utf8(data, encoding, notes)
    else:
        data = as_utf8(data, None, notes)
    marked = [label for label in known if label.startswith(("#", "%"))]
    comments = False if any(PLAIN_COMMENT.match(label) for label in marked) else None
    return [
        TextTable(data, Options(delimiter=mark, comments=comments), is_header, bool(marked))
        for mark in (*DELIMITERS, _WHOLE_LINE)
    ]


def _fit(table: Table, known: Known, valued: bool) -> tuple[int, int]:
    """How many of the first rows name a node, and how many of those also hold a number."""
    try:
        rows = [row for row in table.sample if any(same_text(c) in known for c in row.cells)]
    except FileError:  # quotes that make no sense with this delimiter
        return -1, 0
    if not valued:
        return len(rows), -sum(len(row.cells) for row in rows)
    return sum(len(row.cells) > 1 and any(map(is_numeral, row.cells)) for row in rows), len(rows)


def _label_column(rows: Sequence[Row], known: Known) -> int:
    """The column with the most nodes; in a tie, the one with a fitting name, or the first."""
    found: dict[int, set[str]] = {}
    named: dict[int, int] = {}
    for k, row in enumerate(rows):
        for j, cell in enumerate(row.cells):
            if same_text(cell) in known:
                found.setdefault(j, set()).add(cell)
            elif k < TOP_ROWS and names.key(cell) in _LABEL_NAMES:
                named.setdefault(j, _LABEL_NAMES.index(names.key(cell)))
    if len(sure := [j for j in found if named.get(j, 9) < 4]) == 1:
        return sure[0]
    unnamed = {0} if not rows[0].cells[0] else set()  # row numbers
    return min(found, key=lambda j: (-len(found[j]), named.get(j, 9), j in unnamed, j), default=0)


def _value_column(header: Row | None, rows: Sequence[Row], label_column: int) -> int:
    width = max(len(row.cells) for row in rows)
    titles = [] if header is None else header.cells
    if titles and label_column == 1 and all(len(row.cells) == len(titles) + 1 for row in rows):
        titles = ["", *titles]  # R gives its row names no heading
    for row in rows if titles else ():
        if len(row.cells) > len(titles):
            raise at_line(
                row.line,
                f"{row.quote()} has more cells than the header; put quotes round a decimal comma",
            )
    named = [j for j, title in enumerate(titles) if names.key(title) in _VALUE_NAMES]
    numeric = [
        j
        for j in range(min(width, 1000))
        if j != label_column
        and (not titles or titles[j] or not any(titles))
        and mostly_numerals(row.cell(j) for row in rows[:1000])
    ]
    if len(found := named or numeric) != 1:
        raise at_line(
            (header or rows[0]).line,
            "cannot tell which column holds the values; give the file the header "
            "'node,susceptibility'",
        )
    return found[0]
