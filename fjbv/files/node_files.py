"""Files of values by node: susceptibilities, candidates, opinions and answers.

In each reader, ``encoding`` is tried if the text is not UTF-8, and remarks are added to ``notes``.
"""

import os
import re
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from fjbv.errors import FileError, show, show_some
from fjbv.files.content import errors_naming
from fjbv.files.node_table import Nodes, NodeTable, label_positions, read_node_table
from fjbv.inputs.names import key
from fjbv.inputs.options import Reading, count
from fjbv.inputs.text import MISSING, mostly_numerals, parse_numbers, proven_mark, same_text

Path = str | os.PathLike[str]

_SUSCEPTIBILITY = ("susceptibility", "susceptibilities", "s")
_OPINION = ("opinion", "opinions", "answer", "response", "estimate", "value", "rating", "score")
_ROUND = ("round", "wave", "step", "time", "t", "period", "iteration")
_TOPIC = ("topic", "question", "item", "issue", "task")
_SHARE = re.compile(r"[01]|[01]?[.,]\d+|[\d.,]+ ?%")


def read_susceptibilities(
    path: Path, nodes: Nodes, encoding: str | None = None, notes: list[str] | None = None
) -> pd.Series:
    """Each node's susceptibility, in the order of ``nodes``."""
    with errors_naming(path):
        reading = _reading(encoding, notes)
        found = read_node_table(path, nodes, reading, _SUSCEPTIBILITY, _SHARE.fullmatch)
        table = found.table
        _require_distinct(found, [])
        if len(columns := _named(found, _SUSCEPTIBILITY) or _numeric(found, [])) != 1:
            advice = "give the file the header 'node,susceptibility'"
            raise table.fault(-1, f"cannot tell which column holds the values; {advice}")
        cells = table[columns[0]]
        # Within [0, 1] no mark separates thousands.
        mark = proven_mark(cells) or ("comma" if any("," in cell for cell in cells) else "point")
        values = parse_numbers(cells, table.fault, "susceptibility", mark)
        for k in np.flatnonzero((values < 0) | (values > 1))[:1]:
            raise table.fault(k, f"the susceptibility {show(cells[k])} is not between 0 and 1")
        if missing := [nodes[k] for k in np.setdiff1d(range(len(nodes)), found.positions)]:
            raise FileError(f"there is no susceptibility for {show_some(missing)}")
    return pd.Series(values[np.argsort(found.positions)], _index(nodes), name="susceptibility")


def read_candidates(
    path: Path, nodes: Nodes, encoding: str | None = None, notes: list[str] | None = None
) -> list[Hashable]:
    """The distinct nodes that a file lists, one to a row."""
    with errors_naming(path):
        table, column, positions, _ = read_node_table(path, nodes, _reading(encoding, notes))
        known = label_positions(nodes)
        for j in set(range(0 if table.names else min(table.widths.max(), 100))) - {column}:
            for k in np.flatnonzero([same_text(cell) in known for cell in table[j]])[:1]:
                raise table.fault(k, "list one node on each line, or add the header 'node'")
    return [nodes[position] for position in dict.fromkeys(positions.tolist())]


def read_opinions(
    path: Path,
    nodes: Nodes,
    encoding: str | None = None,
    notes: list[str] | None = None,
    decimal: str | None = None,
) -> pd.Series | pd.DataFrame:
    """Each node's opinion in the order of ``nodes``, or with several topics a column for each.

    The file has a column for each topic, or the columns ``node``, ``topic`` and ``opinion``.
    """
    with errors_naming(path):
        reading = _reading(encoding, notes, decimal)
        found = read_node_table(path, nodes, reading, _OPINION + _TOPIC)
        topic, names = _named(found, _TOPIC)[:1], found.table.names
        _require_distinct(found, topic)
        columns = _named(found, _OPINION[:2]) or _numeric(found, topic)
        if not columns or (topic and columns[1:]):
            advice = "give the file the header 'node,opinion'"
            raise found.table.fault(-1, f"cannot tell which column holds the opinions; {advice}")
        values = _numbers(found, columns, topic, reading, frozenset())
        titles = [names[j] if any(names) else str(k) for k, j in enumerate(columns, 1)]
        frame = pd.DataFrame(values, found.positions, titles)
        if topic:
            topics = _one_spelling(found.table[topic[0]])
            frame = frame.set_index(topics, append=True)[titles[0]].unstack()[pd.unique(topics)]
        frame = frame.reindex(range(len(nodes))).set_axis(_index(nodes))
        for title, gaps in frame.isna().items():
            if gaps.any():
                about = f" on {show(title)}" if frame.shape[1] > 1 else ""
                raise FileError(f"there is no opinion{about} for {show_some(frame.index[gaps])}")
    return frame if frame.shape[1] > 1 else frame.iloc[:, 0].rename("opinion")


def read_answers(
    path: Path,
    nodes: Nodes,
    encoding: str | None = None,
    notes: list[str] | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """The columns ``node``, ``topic`` if the file has it, ``round`` and ``opinion``.

    The file has those columns, or in place of the last two a column for each round. An answer
    that is missing is NaN.
    """
    with errors_naming(path):
        reading = _reading(encoding, notes, decimal)
        found = read_node_table(path, nodes, reading, _ROUND + _OPINION + _TOPIC)
        table, topic, long = found.table, _named(found, _TOPIC)[:1], _named(found, _ROUND)[:1]
        columns = _numeric(found, topic + long)
        if long:
            columns = _named(found, _OPINION)[:1] or columns
        elif table.names:  # a round that nobody answered is a round all the same
            empty = (j for j, name in enumerate(table.names) if re.search(r"\d", name))
            columns = sorted({*columns, *(j for j in empty if MISSING.issuperset(table.sample(j)))})
        if (len(columns) != 1 if long else len(columns) < 2) or (
            not table.names and len(set(found.positions)) < len(found.positions)
        ):
            advice = "use the header 'node,round,opinion', or 'node' and a column for each round"
            raise table.fault(-1, f"cannot tell which columns hold the answers; {advice}")
        _require_distinct(found, topic + long)
        values = _numbers(found, columns, topic + long, reading, MISSING)
        if long:
            rounds = _rounds(found, table[long[0]], True, reading)
        else:
            titles = [table.names[j] if table.names else str(k) for k, j in enumerate(columns)]
            rounds = np.tile(_rounds(found, np.array(titles, object), False, reading), len(values))
    rows = np.repeat(np.arange(len(values)), len(columns))
    frame = pd.DataFrame({"round": rounds, "opinion": values.ravel()})
    if topic:
        frame.insert(0, "topic", _one_spelling(table[topic[0]])[rows])
    frame.insert(0, "node", _index(nodes)[found.positions[rows]])
    return frame


def _reading(encoding: str | None, notes: list[str] | None, decimal: str | None = None) -> Reading:
    return Reading(encoding=encoding, decimal=decimal, notes=[] if notes is None else notes)


def _index(nodes: Nodes) -> pd.Index:
    return pd.Index(nodes, tupleize_cols=False)


def _named(found: NodeTable, usual: Sequence[str]) -> list[int]:
    """The columns with one of these names, in order of preference."""
    keys = list(map(key, found.table.names))
    return [j for name in usual for j, k in enumerate(keys) if k == name and j != found.column]


def _numeric(found: NodeTable, taken: list[int]) -> list[int]:
    """The other columns of numbers, without any of row numbers."""
    table, names = found.table, found.table.names
    return [
        j
        for j in range(min(table.widths.max(), 10_000))
        if j not in (found.column, *taken)
        and (not any(names) or key(names[j]) not in ("id", "") or names[j].isdecimal())
        and mostly_numerals(cell for cell in table.sample(j) if cell not in MISSING)
    ]


def _one_spelling(cells: np.ndarray) -> np.ndarray:
    """Cells that look alike, all written as the first of them is."""
    codes, spellings = pd.factorize(cells)
    first: dict[str, str] = {}
    return np.array([first.setdefault(same_text(s), s) for s in spellings], object)[codes]


def _require_distinct(found: NodeTable, columns: list[int]) -> None:
    table = found.table
    seen: dict[tuple[object, ...], int] = {}
    keys = (_one_spelling(table[j]) for j in columns)
    for k, row in enumerate(zip(found.positions, *keys, strict=True)):
        if "" in row[1:]:
            raise table.fault(k, f"the {table.names[columns[row.index('', 1) - 1]]} is missing")
        if seen.setdefault(row, k) != k:
            which = f" for {show_some(row[1:])}" if columns else ""
            label, line = show(table[found.column][k]), found.lines[seen[row]]
            raise table.fault(k, f"{label} already has a value{which}, on line {line}")


def _numbers(
    found: NodeTable, columns: list[int], taken: list[int], reading: Reading, gaps: frozenset[str]
) -> np.ndarray:
    """These columns as finite numbers with one decimal mark, and NaN for the ``gaps``."""
    table, used = found.table, (found.column, *columns, *taken)
    if ignored := [name for j, name in enumerate(table.names) if name and j not in used]:
        reading.notes.append(f"{count(len(ignored), 'column')} ignored ({show_some(ignored, 4)})")
    cells = np.column_stack([table[j] for j in columns])
    given = np.array([cell not in gaps for cell in cells.flat]).reshape(cells.shape)
    rows, values = np.nonzero(given)[0], np.full(cells.shape, np.nan)
    values[given] = parse_numbers(
        cells[given],
        lambda k, text: table.fault(rows[k], text),
        "opinion",
        reading.decimal,
        table.delimiter,
    )
    for k in np.nonzero(np.isinf(values))[0][:1]:
        raise table.fault(k, "an opinion is not finite")
    return values


def _rounds(found: NodeTable, names: np.ndarray, long: bool, reading: Reading) -> np.ndarray:
    """The number in each name, such as ``wave 2``. Dates, and headings of words, count from 0."""
    codes, distinct = pd.factorize(names)
    numbers = [re.fullmatch(r"(\D*?)([0-9]{1,9})(?:[.,]0)?(\D*)", name) for name in distinct]
    if all(re.fullmatch(r"\d{4}-\d\d[-\d :T]*", name) for name in distinct):
        rounds = np.argsort(np.argsort(distinct))
    elif not long and not any(re.search(r"\d", name) for name in distinct):
        reading.notes.append(f"rounds in the order {show_some(distinct)}")
        rounds = np.arange(len(distinct))
    else:
        shapes = [number and (number[1].lower(), number[3].lower()) for number in numbers]
        rounds = np.array([int(number[2]) if number else -1 for number in numbers])
        usual = next(filter(None, shapes), ("", ""))
        for k, repeated in enumerate(pd.Index(rounds).duplicated()):
            if shapes[k] != usual or repeated:
                problem = f"{show(distinct[k])} has no evident place among the rounds; number them"
                raise found.table.fault(int(np.argmax(codes == k)) if long else -1, problem)
    if not long and len(distinct) < len(names):
        raise found.table.fault(-1, "two columns have the same name")
    return rounds[codes]
