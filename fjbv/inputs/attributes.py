"""Named attributes of edges and nodes, as graph libraries and graph formats store them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fjbv.errors import show, show_some
from fjbv.inputs import names
from fjbv.inputs.options import Fault, Reading, count
from fjbv.inputs.text import mostly_numerals, text_of
from fjbv.inputs.weights import is_number, read_weights

_DRAWING = re.compile(r"[rgbaxyz]|(font|arrow)?size|thickness|penwidth|minlen|label\w+", re.I)


def by_attribute(records: Iterable[Mapping[Any, Any]]) -> dict[Any, dict[int, Any]]:
    """For each attribute, its numbers and texts by the position of their record."""
    found: dict[Any, dict[int, Any]] = {}
    for k, record in enumerate(records):
        for name, value in record.items():
            if isinstance(value, str) or is_number(value):
                found.setdefault(name, {})[k] = value
    return found


def attribute_weights(
    edges: Sequence[Mapping[Any, Any]], fault: Fault, reading: Reading
) -> tuple[np.ndarray | None, str | None]:
    """Each edge's weight, and the attribute's name. As in networkx, an edge without it weighs 1."""
    if not edges or (reading.weight is None and reading.in_memory):
        return None, None
    if (chosen := reading.weight) is None:
        return read_weights([edge.get("weight") for edge in edges], fault, reading), None
    if not any(chosen in edge for edge in edges):
        chosen = _weight_attribute(by_attribute(edges), fault, reading)
        if chosen is None:
            return None, None
    values = [edge.get(chosen, 1 if reading.in_memory else "1") for edge in edges]
    guess = "" if chosen == reading.weight else chosen
    weights = read_weights(values, fault, replace(reading, decimal="point"), guess)
    if weights is not None and (missing := sum(chosen not in edge for edge in edges)):
        reading.notes.append(f"weight 1 for {count(missing, 'edge')} with no {show(chosen)}")
    return weights, None if weights is None else str(chosen)


def _weight_attribute(found: dict[Any, dict[int, Any]], fault: Fault, reading: Reading) -> Any:
    known = [name for name in found if isinstance(name, str)]
    if reading.names_weight:
        if at := names.find(known, str(reading.weight)):
            return known[at[0]]
        there = f"the attributes are {show_some(found)}" if found else "they have none"
        raise fault(-1, f"no edge has the attribute {show(reading.weight)}; {there}")
    samples = {name: map(text_of, list(found[name].values())[:100]) for name in known}
    numeric = [n for n in known if mostly_numerals(samples[n]) and not _DRAWING.fullmatch(n)]
    return names.default_weight(numeric, sorted({*known} - {*numeric}), fault, reading)
