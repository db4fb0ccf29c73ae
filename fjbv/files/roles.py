"""Decide which columns of an edge list hold the source, the target and the weight."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fjbv.errors import FileError, show, show_some
from fjbv.files import names
from fjbv.files.cells import is_numeral, mostly_numerals
from fjbv.files.header import Top, is_count
from fjbv.files.options import Options, at_line, count, flag
from fjbv.files.table import Body, Row, Table, usual_width

KINDS = {"directed": True, "undirected": False, "mutual": False}
"""Whether an edge of each of Gephi's types is directed."""


class Roles(NamedTuple):
    """The rows to read, the positions of the columns, and the header's names if there are any."""

    body: Body
    source: int
    target: int
    weight: int | None
    kind: int | None = None
    names: Sequence[str] = ()


def assign_roles(table: Table, top: Top, options: Options, konect: bool) -> Roles:
    """The columns that the user named, and for the rest what the table leaves no doubt about."""
    if top.header is None:
        roles = _by_position(table, top.rows, options, konect)
    else:
        roles = _by_name(table, _with_row_names(table, top.header, top.rows), top.rows, options)
    if roles.source == roles.target or roles.weight in (roles.source, roles.target):
        raise FileError(
            "the source, the target and the weight must be different columns, counted from 1, "
            f"as in {flag(source=1, target=2, weight=3)}"
        )
    return roles


def _chosen(wanted: str | int | None, header: Row | None, rows: Sequence[Row]) -> int | None:
    if wanted is None:
        return None
    if header is not None and isinstance(wanted, str) and (at := names.find(header.cells, wanted)):
        return at[0]
    width = len(header.cells) if header else max(len(row.cells) for row in rows)
    if str(wanted).isdecimal() and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    there = show_some(header.cells) if header else f"numbered 1 to {width}"
    raise at_line(
        (header or rows[0]).line, f"there is no column {show(wanted)}; the columns are {there}"
    )


def _column(rows: Sequence[Row], position: int) -> list[str]:
    return [row.cell(position) for row in rows]


def _with_row_names(table: Table, header: Row, rows: Sequence[Row]) -> Row:
    """R's ``write.table`` starts each row with its name, and gives that column no heading."""
    first = _column(rows, 0)
    if any(len(row.cells) != len(header.cells) + 1 for row in rows) or table.delimiter is None:
        return header
    numbered = all(cell.isdecimal() for cell in first) and len(set(first)) == len(first)
    spare_numbers = (  # which could be weights that the header forgot
        mostly_numerals(_column(rows, len(header.cells)))
        and not names.is_weight_name(header.cells[-1])
    )
    if not numbered:
        return header
    if table.is_quoted(header.line) or (
        is_count(first, 1) and table.delimiter in " \t" and not spare_numbers
    ):
        table.notes.append("row names skipped")
        return Row(header.line, ["", *header.cells])
    return header


def _by_name(table: Table, header: Row, rows: Sequence[Row], options: Options) -> Roles:
    titles = header.cells
    numeric = {j for j in range(len(titles)) if mostly_numerals(_column(rows, j))}
    weight = _chosen(options.weight, header, rows) if options.names_weight else None
    kinds = [j for j in names.find(titles, "type") if _holds_kinds(_column(rows, j))]
    source, target = _ends(header, rows, options, {weight, *kinds}, numeric)
    spare = [j for j in range(len(titles)) if j not in (source, target, *kinds)]
    rivals = [j for j in spare if titles[j] and j < max(source, target)]
    if rivals or (source, target) != names.end_columns(titles):
        hint = ""
        if "follow" in titles[source].lower() and not options.reverse:
            hint = " (use --reverse if the first follows the second)"
        first, second = (target, source) if options.reverse else (source, target)
        table.notes.append(f"{show(titles[first])} influences {show(titles[second])}{hint}")

    if options.weight == "weight":
        texts = [titles[j] for j in spare if j not in numeric and any(_column(rows, j))]
        name = names.default_weight([titles[j] for j in spare if j in numeric], texts, header.line)
        weight = None if name is None else titles.index(name)
    for role, j in {"source": source, "target": target, "weight": weight}.items():
        if j is None or str(getattr(options, role)) == str(j + 1):
            continue
        if titles.count(titles[j]) > 1:
            raise at_line(
                header.line,
                f"two columns are called {show(titles[j])}; choose one by its number, as in "
                + flag(**{role: j + 1}),
            )
    if ignored := [titles[j] for j in spare if j != weight and titles[j]]:
        table.notes.append(f"{count(len(ignored), 'column')} ignored ({show_some(ignored, 4)})")
    body = Body(rows[0].line, most=len(titles))
    return Roles(body, source, target, weight, kinds[0] if kinds else None, titles)


def _holds_kinds(cells: Sequence[str]) -> bool:
    return any(cell.lower() in ("directed", "undirected") for cell in cells)


def _ends(
    header: Row, rows: Sequence[Row], options: Options, taken: set[int | None], numeric: set[int]
) -> tuple[int, int]:
    titles = header.cells
    source, target = (_chosen(c, header, rows) for c in (options.source, options.target))
    usual_source, usual_target = names.end_columns(titles)
    if source is None and usual_source != target:
        source = usual_source
    if target is None and usual_target != source:
        target = usual_target
    if source is not None and target is not None:
        return source, target

    free = [
        j
        for j, title in enumerate(titles)
        if title and j not in (source, target, *taken) and not names.is_weight_name(title)
    ]
    needed = (source is None) + (target is None)
    if len(free) > needed and not numeric.intersection(free[:needed]):
        free = [j for j in free if j not in numeric]
    if len(free) != needed:
        example = [titles[j] for j in free[:2]] if len(free) > 1 else [1, 2]
        raise at_line(
            header.line,
            f"cannot tell which of the columns {show_some(titles)} hold an arc's ends; name "
            f"them, as in {flag(source=example[0], target=example[1])}",
        )
    return free[0] if source is None else source, free[-1] if target is None else target


def _by_position(table: Table, rows: Sequence[Row], options: Options, konect: bool) -> Roles:
    width, line = usual_width(rows), rows[0].line
    if width < 2:
        raise at_line(
            line,
            f"{rows[0].quote()} is one cell, and an arc needs two; if they are separated in "
            f"another way, say how, as in {flag(delimiter=':')}",
        )
    margin = min(next(j for j, cell in enumerate(row.cells) if cell) for row in rows)
    source, target = (_chosen(c, None, rows) for c in (options.source, options.target))
    said = source is not None or target is not None
    if source is None:
        source = margin + (target == margin)
    if target is None:
        target = margin + (source == margin)
    if table.has_dictionaries:
        return Roles(Body(line, 2, 3), source, target, None if options.weight is None else 2)

    weight = _chosen(options.weight, None, rows) if options.names_weight else None
    spare = [j for j in range(margin, width) if j not in (source, target)]
    if not said and spare:
        _check_first_two(table, rows, margin)
    if options.weight == "weight" and spare:
        weight = _unnamed_weight(rows, spare, konect)
    if ignored := [j + 1 for j in spare if j != weight]:
        more = " and later ones" if ignored[1:] else ""
        table.notes.append(f"column {ignored[0]}{more} ignored")
    # Rows may differ in length only where that cannot be a label split in two.
    numbered = all(is_numeral(row.cell(j)) for row in rows for j in (source, target))
    loose = ignored and (said or numbered or table.delimiter in ("\t", None))
    most = max(width, source + 1, target + 1, (weight or 0) + 1, 3 * (options.weight is None))
    body = Body(line, most=None if loose else most)
    return Roles(body, source, target, weight)


def _check_first_two(table: Table, rows: Sequence[Row], margin: int) -> None:
    """Refuse to take the first two columns for the ends when the third holds labels too."""
    first, second, third = (_column(rows, margin + j) for j in range(3))
    if mostly_numerals(third):
        return
    numbered = mostly_numerals(first), mostly_numerals(second)
    shared = set(filter(None, third)).intersection(first + second)
    if not shared and (all(numbered) or (table.delimiter != " " and not any(numbered))):
        return
    raise at_line(
        rows[0].line,
        f"cannot tell which cells of {rows[0].quote()} are an arc's ends; put quotes round "
        f"labels with spaces, or name the columns, as in {flag(source=1, target=2)}",
    )


def _unnamed_weight(rows: Sequence[Row], spare: Sequence[int], konect: bool) -> int | None:
    first, *later = spare
    cells = _column(rows, first)
    if not mostly_numerals(cells):
        return None
    if konect:
        return first
    if _looks_like_times(cells):
        doubt = f"column {first + 1} has no name and looks like times, such as {show(cells[0])}"
    elif any(_could_weigh(_column(rows, j)) for j in later):
        doubt = f"several columns of {rows[0].quote()} hold numbers and none has a name"
    else:
        return first
    raise at_line(
        rows[0].line,
        f"{doubt}; use {flag(weight=None)} to count each row once, or {flag(weight=first + 1)}",
    )


def _could_weigh(cells: Sequence[str]) -> bool:
    return mostly_numerals(cells) and not _looks_like_times(cells)


def _looks_like_times(cells: Sequence[str]) -> bool:
    """Unix times, dates such as 20240131, years, or a clock that only runs forward."""
    try:
        values = [float(cell.replace(",", ".")) for cell in cells if cell]
    except ValueError:
        return False
    if 2 * sum(value >= 1e8 for value in values) > len(values):
        return True
    if not all(value.is_integer() for value in values):
        return False
    if all(1800 <= v <= 2100 or 1800_01_01 <= v <= 2100_12_31 for v in values):
        return True
    return len(set(values)) >= 20 and all(a <= b for a, b in pairwise(values))
