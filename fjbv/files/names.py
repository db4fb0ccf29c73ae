"""What people call the columns of an edge list."""

import re
from collections.abc import Sequence

from fjbv.errors import show, show_some
from fjbv.files.options import Options, at_line, flag

# In order of preference, and as ``key`` spells them.
_SOURCES = ("source", "from", "src", "sender", "influencer", "origin")
_TARGETS = (
    *("target", "to", "dst", "dest", "destination", "tgt", "trg"),
    *("recipient", "receiver", "influenced"),
)
_PAIRS = (
    *(("node1", "node2"), ("nodea", "nodeb"), ("vertex1", "vertex2"), ("id1", "id2")),
    *(("startnode", "endnode"), ("startid", "endid")),
)
_SUFFIX = re.compile(r"(?<=.)(node)?(id|name|label)?$")
_WEIGHTS = (
    *("weight", "weights", "edgeweight"),
    *("w", "wt", "strength", "value", "count", "frequency", "freq"),
)
# Last words of names, as in "edge_id" and "createdAt".
_NEVER_WEIGHTS = (
    *("id", "edgeid", "key", "index", "label", "name", "type", "kind", "layer", "row", "no", "nr"),
    *("time", "timestamp", "datetime", "timeset", "unixts", "ts", "date", "year", "month", "day"),
    *("start", "end", "at"),
)


def key(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name).casefold()


def find(names: Sequence[str], wanted: str) -> list[int]:
    """The positions of a name: as typed if it is there, or else by its key."""
    exact = [j for j, name in enumerate(names) if name == wanted.strip()]
    loose = key(wanted)
    return exact or [j for j, name in enumerate(names) if loose and key(name) == loose]


def end_columns(names: Sequence[str]) -> tuple[int | None, int | None]:
    """Where the usual names for an arc's source and target stand."""
    keys = [key(name) for name in names]
    for first, second in _PAIRS:
        if first in keys and second in keys:
            return keys.index(first), keys.index(second)
    stems = [_SUFFIX.sub("", name, count=1) if len(name) < 30 else name for name in keys]

    def position(usual: Sequence[str]) -> int | None:
        found = (row.index(name) for name in usual for row in (keys, stems) if name in row)
        return next(found, None)

    return position(_SOURCES), position(_TARGETS)


def is_header(cells: Sequence[str], options: Options) -> bool:
    """Whether a row names both ends of an arc, by the usual names or the user's."""
    usual = end_columns(cells)
    for wanted, position in zip((options.source, options.target), usual, strict=True):
        if isinstance(wanted, str) and not wanted.isdecimal():
            if not find(cells, wanted):
                return False
        elif position is None:
            return False
    return True


def is_weight_name(name: str) -> bool:
    """Whether a column of this name holds weights."""
    return key(re.sub(r"\(.*", "", name)) in _WEIGHTS


def could_be_weight(name: str) -> bool:
    """Whether the name leaves open that a column of numbers holds weights."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    return bool(words) and words[0] != "unnamed" and words[-1] not in _NEVER_WEIGHTS


def default_weight(numeric: Sequence[str], others: Sequence[str], line: int) -> str | None:
    """Which of an edge's columns or attributes is its weight, when the user has not said.

    ``weight`` always is. Another usual name is if no rival holds numbers too. Any other column
    of numbers raises the question.
    """
    for name in [*numeric, *others]:
        if key(name) == "weight":
            return name
    rivals = [name for name in numeric if could_be_weight(name)]
    if not rivals:
        return next((name for name in others if key(name) in _WEIGHTS[:3]), None)
    if len(rivals) == 1 and is_weight_name(rivals[0]):
        return rivals[0]
    likeliest = next(filter(is_weight_name, rivals), rivals[0])
    subject = f"{show(rivals[0])} holds" if len(rivals) == 1 else f"{show_some(rivals, 5)} hold"
    raise at_line(
        line,
        f"{subject} numbers that may be weights; use {flag(weight=likeliest)} or "
        f"{flag(weight=None)}",
    )
