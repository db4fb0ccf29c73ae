"""What the user said about an input, and what they are told in return."""

import codecs
import re
import shlex
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from fjbv.errors import FileError, InputError, ReadingWarning, show, show_some, warn

Fault = Callable[[int, str], InputError]
"""Makes the error for a problem with the k-th row, naming its place."""

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_CHOICES = {
    **dict.fromkeys(["undirected", "reverse"], (True, False)),
    **dict.fromkeys(["header", "comments"], (True, False, None)),
    "layout": ("edges", "matrix", "adjlist", None),
    "decimal": ("point", "comma", None),
}
_NEEDS = {
    **dict.fromkeys(("answer_reliability", "self_weight"), ("answers",)),
    **dict.fromkeys(("rounds", "missing", "scale", "toward"), ("answers", "opinions")),
    **dict.fromkeys(("opinions", "fill", "topic"), ("toward",)),
}


@dataclass
class Reading:
    """The keywords of ``read_network``, where ``None`` leaves a matter to the input's evidence.

    The stages add ``notes``, which ``describe()`` lists, and ``doubts``, which become warnings.
    """

    source: str | int | None = None
    target: str | int | None = None
    weight: Any = "weight"
    undirected: bool = False
    reverse: bool = False
    header: bool | None = None
    comments: bool | None = None
    layout: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    relation: str | int | None = None
    named: Any = None
    respondent: str | int | None = None
    no_tie: Any = ()
    in_memory: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name in () if self.in_memory else ("source", "target", "weight", "relation"):
            value = getattr(self, name)
            whole = isinstance(value, Integral) and not isinstance(value, bool)
            if not (isinstance(value, str | None) or (whole and int(value) >= 1)):
                self._refuse(name, "a name, or a number counted from 1")
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in allowed:
                self._refuse(name, " or ".join(map(show, allowed)))
        if not isinstance(self.sheet, str | None):
            self._refuse("sheet", "a sheet's name")
        self.no_tie = listed(self.no_tie)
        if not isinstance(self.named, str | None):
            self.named = listed(self.named)
        if self.named is not None and (self.layout or self.picks_columns):
            raise InputError("--named leaves no source, target, weight or layout to choose")
        if self.delimiter is not None:
            mark = _DELIMITER_NAMES.get(str(self.delimiter), str(self.delimiter))
            if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
                self._refuse("delimiter", "one punctuation mark, 'tab' or 'space'")
            self.delimiter = mark
        try:
            "".encode(codecs.lookup("utf-8" if self.encoding is None else self.encoding).name)
        except (LookupError, TypeError, ValueError):
            self._refuse("encoding", "the name of a text encoding, such as 'cp1251'")

    @property
    def names_weight(self) -> bool:
        """Whether the user picked the weight column."""
        return self.weight not in (None, "weight")

    @property
    def picks_columns(self) -> bool:
        """Whether the user picked a column of an edge list."""
        return bool(self.source or self.target or self.names_weight)

    @property
    def names_columns(self) -> bool:
        """Whether the user asked for a column by its name, so that there must be a header."""
        asked = [self.source, self.target, self.names_weight and self.weight]
        asked = asked if self.named is None else [self.named, self.respondent]
        return any(re.search(r"[^\W\d]", str(wanted)) for wanted in asked if wanted)

    def ask(self, question: InputError) -> None:
        """Stop reading a file. An object is read on in the plainest way, with a warning."""
        if not self.in_memory:
            raise question
        self.doubts.append(str(question))

    def tally(self, number: int, noun: str, what: str) -> None:
        """Note what became of so many rows or columns, if there are any."""
        if number:
            self.notes.append(f"{count(number, noun)} {what}")

    def warn(self, place: str = "") -> None:
        """Give each doubt as a ``ReadingWarning``."""
        for doubt in self.doubts:
            warn(place + doubt, ReadingWarning)

    def how(self, **settings: object) -> str:
        """How to ask for these settings. For an object, only ``read_network`` takes them all."""
        if not self.in_memory:
            return flag(**settings)
        keywords = ", ".join(f"{name}={value!r}" for name, value in settings.items())
        return keywords if [*settings] == ["weight"] else f"fjbv.read_network(data, {keywords})"

    def also_no_tie(self, *codes: object, **settings: object) -> str:
        """How to add these codes to those that mean no tie."""
        return self.how(no_tie=",".join(map(str, [*self.no_tie, *codes])), **settings)

    def _refuse(self, name: str, wanted: str) -> None:
        raise InputError(f"{name} must be {wanted}, not {show(getattr(self, name))}") from None


def require_companions(settings: Mapping[str, Any]) -> None:
    """Refuse a setting that does nothing without another. Those that are not given are ``None``."""
    for name, needed in _NEEDS.items():
        offered = [other for other in needed if other in settings]
        if settings.get(name) is not None and {settings[other] for other in offered} == {None}:
            flags = " or ".join(f"--{other} ({other}=)" for other in offered)
            raise InputError(f"--{name.replace('_', '-')} needs {flags}")


def flag(**settings: object) -> str:
    """A setting as the command line and Python spell it.

    >>> flag(weight=3), flag(weight=None), flag(header=False)
    ('--weight 3 (weight=3)', '--unweighted (weight=None)', '--no-header (header=False)')
    """
    flags = []
    for name, value in settings.items():
        option = name.replace("_", "-")
        if value is None:
            flags.append("--unweighted")
        elif isinstance(value, bool):
            flags.append(f"--{option}" if value else f"--no-{option}")
        else:
            text = shlex.quote(str(value)[:1000])
            flags.append(f"--{option}{'=' if text[0] == '-' and text[1:] else ' '}{text}")
    keywords = ", ".join(f"{name}={repr(value)[:1000]}" for name, value in settings.items())
    return f"{' '.join(flags)} ({keywords})"


def either(name: str, *values: object) -> str:
    """A choice between settings of one keyword."""
    return "use " + " or ".join(flag(**{name: value}) for value in values)


def pick(wanted: str, names: Collection[str], noun: str) -> str:
    """The sheet, file or relation that the user named, in any case."""
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    raise FileError(f"there is no {noun} {show(wanted)}; the {noun}s are {show_some(names)}")


def at_line(line: int, problem: str) -> FileError:
    """The error for a line of a file, or a row of a sheet. A binary table's names are line 0."""
    return FileError(f"line {line}: {problem}" if line else problem)


def listed(value: Any) -> list[str]:
    """The items of a keyword that takes ``"9,10"``, ``[9, 10]`` or ``9``."""
    if isinstance(value, str):
        value = value.split(",")
    items = value if isinstance(value, Iterable) else [] if value is None else [value]
    return [str(item).strip() for item in items]


def count(number: int, noun: str) -> str:
    """``1 row`` or ``2 rows``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
