"""Arcs from a table with one row for each."""

from typing import Any

import numpy as np
import pandas as pd

from fjbv.errors import InputError, show
from fjbv.inputs.arcs import ArcList
from fjbv.inputs.names import DIRECTED, key
from fjbv.inputs.options import Reading
from fjbv.inputs.roles import Roles, assign_roles
from fjbv.inputs.table import Table
from fjbv.inputs.text import same_text, text_of, trim
from fjbv.inputs.weights import is_number, read_weights


def table_arcs(table: Table, reading: Reading) -> ArcList:
    """Read an edge list. Nodes are numbered as they first appear."""
    roles = assign_roles(table, reading)
    ends = [table[roles.source], table[roles.target]]
    if ends[0].dtype != ends[1].dtype:
        ends = [end.astype(object) for end in ends]
    try:
        codes, distinct = pd.factorize(np.column_stack(ends).ravel())
    except TypeError as error:
        raise InputError(f"node labels must be hashable: {error}") from None
    if (codes < 0).any():
        row, side = divmod(int(np.argmax(codes < 0)), 2)
        j = (roles.source, roles.target)[side]
        raise table.fault(
            row, f"has no node in column {show(table.names[j] if table.names else j)}"
        )
    codes, labels = _join_twins(codes, distinct.tolist(), reading)
    sources, targets = codes[0::2], codes[1::2]
    if not reading.in_memory:
        _check_labels(table, roles, codes, labels)

    def fault(k: int, problem: str) -> InputError:
        arc = f"(the arc {show(labels[sources[k]])} → {show(labels[targets[k]])}): "
        return table.fault(k, arc * reading.in_memory + problem)

    weights = name = None
    if roles.weight is not None:
        name = (table.names[roles.weight] if table.names else "") or f"column {roles.weight + 1}"
        guess = name if table.names and key(name) != "weight" else ""
        weights = read_weights(table[roles.weight], fault, reading, guess, table.delimiter)
    directed = True if roles.kind is None else _directions(table, roles.kind, reading)
    name = None if weights is None else name
    return ArcList(labels, sources, targets, weights, directed, name, reading.notes, reading.doubts)


def _join_twins(codes: np.ndarray, labels: list[Any], reading: Reading) -> tuple[np.ndarray, Any]:
    """Make one node of labels that a file would spell alike, such as ``1`` and ``"1"``."""
    kinds = set(map(type, labels))
    if not any(issubclass(kind, str) for kind in kinds):
        return codes, labels
    plain = kinds == {str} and (joined := "".join(labels)).isascii()
    if plain and (not reading.in_memory or joined.split() == [joined]):
        return codes, labels
    texts = [trim(text_of(x)) if isinstance(x, str) or is_number(x) else x for x in labels]
    keys = (same_text(text) if isinstance(text, str) else text for text in texts)
    merged, distinct = pd.factorize(np.fromiter(keys, object, len(labels)))
    if reading.in_memory and len(distinct) == len(labels):
        return codes, labels
    first = np.unique(merged, return_index=True)[1]
    if reading.in_memory:
        k = np.argmax(first[merged] != np.arange(len(labels)))
        reading.doubts.append(
            f"{show(labels[first[merged[k]]])} and {show(labels[k])} were read as one node, and "
            "labels as text, as in a file; to keep them apart, pass a networkx graph"
        )
    return merged[codes], [texts[k] for k in first]


def _check_labels(table: Table, roles: Roles, codes: np.ndarray, labels: list[str]) -> None:
    if not all(labels) or "\n" in "".join(labels):
        label = next(label for label in labels if not label or "\n" in label)
        row, side = divmod(int(np.argmax(codes == labels.index(label))), 2)
        broken = f"{show(label)} holds a line break; is a quote left open?"
        raise table.fault(row, f"the {Roles._fields[side]} {broken if label else 'is missing'}")
    if table.names and table.names[roles.source] in labels:
        source, target = (table[j] == table.names[j] for j in (roles.source, roles.target))
        if (again := source & target).any():
            raise table.fault(int(np.argmax(again)), "the header is repeated; remove it")


def _directions(table: Table, j: int, reading: Reading) -> np.ndarray:
    codes, kinds = pd.factorize(table[j], use_na_sentinel=False)
    found = [DIRECTED.get(trim(text_of(kind)).lower()) for kind in kinds]
    if None in found:
        k = found.index(None)
        problem = f"the type {show(kinds[k])} is neither Directed nor Undirected"
        reading.ask(table.fault(int(np.argmax(codes == k)), problem))
    return np.array([directed is not False for directed in found])[codes]
