"""Recognise a network file by its content, and take it through the stages to arcs."""

import os
import re
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any
from unicodedata import normalize

from fjbv.errors import FileError, show
from fjbv.files import content
from fjbv.files.adjlist import read_adjlist, suggesting_adjlist
from fjbv.files.archive import unzip
from fjbv.files.cells import Cells
from fjbv.files.delimited import split_text
from fjbv.files.edge_list import konect_kind, read_edge_list, says_undirected
from fjbv.files.matrix import read_matrix
from fjbv.files.workbook import read_sheet
from fjbv.inputs import names
from fjbv.inputs.arcs import ArcList
from fjbv.inputs.options import Reading
from fjbv.runtime.memory import require_memory

_NOTES = r"(?:\s*+[#%].*+)*+\s*+"
_DOT = r"(?:\s*+(?:#|//).*+|\s*+/\*(?s:.*?)\*/)*+\s*+(?:strict\s++)?(?:di)?graph"
FORMATS = [
    ("XML", "graph_xml", r"\s*+<(?:\?xml|!--|!doctype|(?:\w+:)?(?:graphml|gexf|html)\b)"),
    ("Matrix Market", "matrix_market", r"\s*+%%?MatrixMarket"),
    ("Pajek", "pajek", _NOTES + r"(?:\*(?:network|vertices)\b|(?:.*+\s++){1,30}?\*vertices\s+\d)"),
    ("GML", "gml", _NOTES + r'(?:\w++\s++(?:"[^"]*+"|[\d.]++)\s++){0,9}graph\s*+\['),
    ("UCINET DL", "ucinet", r"\s*+dl[\s,]++(?:n[rcm]?\s*+=|n\s++\d++\s++[a-z]|format\b)"),
    (
        "Graphviz",
        "graphviz",
        _DOT + r'\s*+(?:"[^"]*+"|\w*+)\s*+\{(?![\'}])',
    ),
    ("JSON", "node_link", r'(?:\s*+(?:#|//).*+)*+\s*+(?:\[\s*+[\[{]|\{\s*+")'),
    ("LGL", "lgl", r"\s*+# \S++ *+\n"),
]
"""Each format's name, module and start. The module's ``read(text, reading)`` may decline."""

_UNREAD = {
    r"\s*+nodedef>": "GDF; open it in Gephi and export it as GEXF",
    r"(?:\d++ [^\d\s].*+\n){2,}+#\n\d": "TGF; open it in Gephi and export it as GEXF",
    r"(?:c\b.*+\n)*+p [a-z]++ \d++ \d++\s++[acen]\b": (
        "DIMACS; keep the lines that start with e or a, without that letter"
    ),
    _NOTES + r"LEDA\.GRAPH": "LEDA; open it with networkx.read_leda",
    r">>(?:graph|sparse)6<<": "graph6 or sparse6; open it with networkx",
}
_FOR_TABLES = ("source", "target", "header", "comments", "layout", "delimiter", "decimal")


def read_arcs(path: str | os.PathLike[str], reading: Reading) -> ArcList:
    """The arcs in a file of any format, turned as the user asks."""
    with content.errors_naming(path):
        data, node_list = unzip(content.load_bytes(path), reading)
        if re.search(r"\.adjlist(\.gz|\.zip)?$", os.fspath(path)):
            reading.layout = reading.layout or "adjlist"
        arcs, listed = _read(data, reading)
        if not len(arcs.sources):
            raise FileError("there are no arcs in it")
        if node_list:
            listed = _first_column(node_list)
    if listed and set(listed) >= (known := set(arcs.labels)):
        alone = [label for label in dict.fromkeys(listed) if label and label not in known]
        arcs = replace(arcs, labels=[*arcs.labels, *alone])
    if reading.undirected:
        arcs = replace(arcs, directed=False)
    if reading.reverse:
        arcs = replace(arcs, sources=arcs.targets, targets=arcs.sources)
        reading.notes.insert(0, "arcs reversed")
    doubts = [f"{os.fspath(path)}: {doubt}" for doubt in reading.doubts]
    return replace(arcs, notes=[*reading.notes, *_near_twins(arcs.labels)], doubts=doubts)


def _read(data: bytes, reading: Reading) -> tuple[ArcList, list[str]]:
    """The arcs, and any separate list of all nodes."""
    is_header = partial(names.is_header, reading=reading)
    if data.startswith(content.ZIP):
        cells, listed = read_sheet(data, reading, is_header)
        return _read_cells(cells, reading), listed
    if reading.sheet is not None:
        raise FileError("this is not a workbook, so it has no sheets")
    text = content.decode(data, reading)
    for_tables = [option for option in _FOR_TABLES if getattr(reading, option) is not None]
    for name, module, start in FORMATS:
        if not re.match(start, text, re.IGNORECASE) or (for_tables and name in ("JSON", "LGL")):
            continue
        for option in for_tables:
            raise FileError(f"this is {name}, and --{option} ({option}=) is for tables")
        require_memory(15 * len(text), f"reading this {name} file", "Save it as CSV.")
        if arcs := import_module(f"fjbv.files.{module}").read(text, reading):
            return arcs, []
    for start, what in () if for_tables else _UNREAD.items():
        if re.match(start, text):
            raise FileError(f"this is {what}")
    return _read_cells(split_text(text, reading, is_header), reading), []


def _read_cells(cells: Cells, reading: Reading) -> ArcList:
    if not len(cells):
        raise FileError("there are no rows of data in it")
    if reading.relation is not None:
        raise FileError("a table has no relations to choose from")
    if konect_kind(cells):
        return read_edge_list(cells, reading)
    if arcs := read_adjlist(cells, reading):
        return arcs
    with suggesting_adjlist(cells, reading):
        if not (arcs := read_matrix(cells, reading)):
            return read_edge_list(cells, reading)
    return replace(arcs, directed=arcs.directed and not says_undirected(cells.comments, reading))


def _first_column(data: bytes) -> list[str]:
    """The nodes of a ``nodes.csv`` whose header is a comment, as Netzschleuder writes it."""
    if not data.startswith(b"# index"):
        return []
    reading = Reading(delimiter=",", comments=True)
    return list(split_text(content.decode(data, reading), reading, bool).table()[0])


def _near_twins(labels: Any) -> list[str]:
    """A note on labels that may be one node typed in two ways, such as ``7`` and ``7.0``."""

    def plain(label: str) -> str:
        return normalize("NFKC", label).lower().removesuffix(".0").removesuffix(".")

    variants = [label for label in labels if plain(label) != label]
    seen = {label: label for label in set(labels).difference(variants)} if variants else {}
    for label in variants:
        if (twin := seen.setdefault(plain(label), label)) != label:
            return [f"{show(twin)} and {show(label)} are different nodes"]
    return []
