"""Adjacency lists: each row holds a source, and then all its targets."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from fjbv.errors import FileError
from fjbv.files.cells import Cells
from fjbv.files.edge_list import parse_dictionary, says_undirected
from fjbv.files.graph import Graph
from fjbv.inputs.arcs import ArcList
from fjbv.inputs.options import Reading, at_line, flag

_ADVICE = f"if each row is a source and then all its targets, use {flag(layout='adjlist')}"


def read_adjlist(cells: Cells, reading: Reading) -> ArcList | None:
    """The adjacency list in these cells, or ``None`` if they may hold something else."""
    stamped = any(re.match(r"GMT \w{3} \w{3} ", " ".join(row.cells)) for row in cells.comments)
    evident = not _settled(reading) and (stamped or (_ragged(cells) and _closure(cells) > 0.8))
    if not (evident or reading.layout == "adjlist"):
        return None
    graph, directed = Graph(), not says_undirected(cells.comments, reading)
    headed = _numbers_its_columns(cells) if reading.header is None else reading.header
    rows = map(cells.row, range(headed, len(cells)))
    multiline = any(row.cells[-1].startswith("{") for row in cells.top)
    for line, (source, *targets) in rows:
        source, *first = re.split(r":(?: +|$)", source, maxsplit=1)  # "a: b, c"
        targets = first + targets
        edges: list[tuple[int, str, dict[str, str]]] = [(line, v, {}) for v in targets if v]
        if multiline:  # networkx's form with attributes: a node and its degree, then its edges
            if not re.fullmatch(r"[0-9]{1,9}", " ".join(targets)):
                raise at_line(line, "expected a node and the number of its neighbours")
            below = (row for _, row in zip(range(int(targets[0])), rows, strict=False))
            edges = [(row.line, row.cells[0], parse_dictionary(row.cell(1))) for row in below]
            if len(edges) < int(targets[0]):
                raise at_line(line, "some neighbours are missing; is the file cut short?")
        if source:
            graph.nodes.setdefault(source, {})
        for place, target, attributes in edges:
            graph.add_edge(place, source, target, directed, attributes)
    listed = len(graph.nodes)
    graph.nodes |= {edge.target: {} for edge in graph.edges}
    reading.notes.append("an adjacency list in which each row's first node influences the others")
    arcs = graph.arcs(reading)
    downward = listed == len(graph.nodes) and (arcs.sources <= arcs.targets).all()
    if directed and downward and not reading.undirected:
        reading.doubts.append(
            "no row names a node above it, which is how networkx saves an undirected graph, and "
            f"the rows were read as directed arcs; for edges, use {flag(undirected=True)}"
        )
    return arcs


def _numbers_its_columns(cells: Cells) -> bool:
    """Whether the first row is a survey's header, such as ``name, friend1, friend2``."""
    first, *below = (row.cells for row in cells.top)
    stems = {cell.removesuffix(str(k)) for k, cell in enumerate(first[1:], 1)}
    numbered = len(first) > 2 and len(stems) == 1 and "" not in stems
    return numbered and all(set(first).isdisjoint(row) for row in below)


@contextmanager
def suggesting_adjlist(cells: Cells, reading: Reading) -> Iterator[None]:
    """Where cells are read in another way, but fit an adjacency list, say how to ask for that."""
    closure = -1 if _settled(reading) else _closure(cells)
    fits = closure >= (0 if _ragged(cells) else 0.5)
    try:
        yield
    except FileError as error:
        raise FileError(f"{error}; {_ADVICE}" if fits else str(error)) from None
    loopless = all(row.cells[0] not in row.cells[1:] for row in cells.top)
    varied = loopless and len(cells) > 4 and len(set(cells.table().sample(2))) > 3
    if varied and closure >= (0.5 if _ragged(cells) else 1):
        reading.doubts.append(f"this was read as an edge list, not an adjacency list; {_ADVICE}")


def _ragged(cells: Cells) -> bool:
    """Whether rows differ in length more than a title or an optional weight explains."""
    widths = Counter(len(row.cells) for row in cells.top)
    return len(widths) > 2 and max(widths.values()) < 0.75 * len(cells.top)


def _settled(reading: Reading) -> bool:
    return bool(reading.layout or reading.picks_columns)


def _closure(cells: Cells) -> float:
    """The share of later cells that also start a row, or -1 if these are no such lists."""
    top = cells.top[_numbers_its_columns(cells) :] or cells.top
    rows = [
        [*row.cells[0].removesuffix(":").split(": "), *filter(None, row.cells[1:])] for row in top
    ]
    if {*map(len, rows)} in ({1}, {2}) or len({row[0] for row in rows}) < len(rows):
        return -1
    if cells.dictionaries or any(len(set(row[1:])) < len(row) - 1 or not row[0] for row in rows):
        return -1
    later = {cell for row in rows for cell in row[1:]}
    unmatched = later.difference(cells.table()[0], (row[0] for row in rows))
    return 1 - len(unmatched) / len(later)
