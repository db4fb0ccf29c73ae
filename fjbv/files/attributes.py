"""Weights from named attributes of edges, as graph formats and networkx store them."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from fjbv.errors import FileError, show, show_some
from fjbv.files import names
from fjbv.files.cells import LineOf, mostly_numerals, parse_weights
from fjbv.files.options import Options, count

_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*+'?|"(?:[^"\\]|\\.)*+"?|[\[\](){},:]|[^'"\[\](){},:]+""")
_NUMPY_SCALAR = re.compile(r"(?:np|numpy)\.\w+\((.*)\)")
_DRAWING = frozenset(["size", "r", "g", "b", "a", "x", "y", "z", "thickness"])


def parse_dictionary(text: str) -> dict[str, str]:
    """The top-level entries of a printed Python dictionary, as text. Nothing is evaluated.

    >>> parse_dictionary("{'tags': {'weight': 9}, 'weight': np.float64(0.5)}")
    {'tags': "{'weight': 9}", 'weight': '0.5'}
    """
    entries, depth, name = {}, 0, ""
    parts: list[str] = []
    for token in [*_TOKEN.findall(text.strip()[1:-1]), ","]:
        if depth or token not in ":,":
            depth += (token in "[({") - (token in "])}")
            parts.append(token)
            continue
        value, parts = "".join(parts).strip(), []
        value = (scalar[1] if (scalar := _NUMPY_SCALAR.fullmatch(value)) else value).strip("'\"")
        if token == ":":
            name = value
        elif name:
            entries[name], name = value, ""
    return entries


def attribute_weights(
    edges: Sequence[Mapping[str, str]], line_of: LineOf, options: Options, notes: list[str]
) -> tuple[np.ndarray | None, str | None]:
    """Each edge's weight, and the attribute's name. As in networkx, an edge without it weighs 1."""
    if options.weight is None or not edges:
        return None, None
    samples: dict[str, list[str]] = {}
    for attributes in edges:
        for name, value in attributes.items():
            if len(sample := samples.setdefault(name, [])) < 100:
                sample.append(value)
    known = list(samples)
    if options.names_weight:
        if not (found := names.find(known, str(options.weight))):
            there = f"the attributes are {show_some(known)}" if known else "they have none"
            raise FileError(f"no edge has the attribute {show(options.weight)}; {there}")
        chosen = known[found[0]]
    else:
        numeric = [n for n in known if mostly_numerals(samples[n]) and n.lower() not in _DRAWING]
        first = next((k for k, edge in enumerate(edges) if any(n in edge for n in numeric)), 0)
        others = [name for name in known if name not in numeric]
        if (usual := names.default_weight(numeric, others, line_of(first))) is None:
            return None, None
        chosen = usual
    if missing := sum(chosen not in edge for edge in edges):
        notes.append(f"weight 1 for {count(missing, 'edge')} with no {show(chosen)}")
    return parse_weights([edge.get(chosen, "1") for edge in edges], line_of), chosen
