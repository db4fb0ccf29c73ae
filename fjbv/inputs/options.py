"""What the user said about an input, and what they are told in return."""

import codecs
import shlex
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from fjbv.errors import FileError, InputError, show, show_some

Fault = Callable[[int, str], InputError]
"""Makes the error for a problem with the k-th row, naming its place."""

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_CHOICES = {
    **dict.fromkeys(["undirected", "reverse"], (True, False)),
    **dict.fromkeys(["header", "comments"], (True, False, None)),
    "layout": ("edges", "matrix", "adjlist", None),
    "decimal": ("point", "comma", None),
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

    def ask(self, question: InputError) -> None:
        """Stop reading a file. An object is read on in the plainest way, with a warning."""
        if not self.in_memory:
            raise question
        self.doubts.append(str(question))

    def weigh_by(self, weight: object) -> str:
        """How to ask for a weight column, or with ``None`` for none."""
        return f"weight={show(weight)}" if self.in_memory else flag(weight=weight)

    def _refuse(self, name: str, wanted: str) -> None:
        raise InputError(f"{name} must be {wanted}, not {show(getattr(self, name))}") from None


def flag(**settings: object) -> str:
    """A setting as the command line and Python spell it.

    >>> flag(weight=3), flag(weight=None), flag(header=False)
    ('--weight 3 (weight=3)', '--unweighted (weight=None)', '--no-header (header=False)')
    """
    flags = []
    for name, value in settings.items():
        if value is None:
            flags.append("--unweighted")
        elif isinstance(value, bool):
            flags.append(f"--{name}" if value else f"--no-{name}")
        else:
            flags.append(f"--{name} {shlex.quote(str(value)[:80])}")
    keywords = ", ".join(f"{name}={show(value)}" for name, value in settings.items())
    return f"{' '.join(flags)} ({keywords})"


def pick(wanted: str, names: Collection[str], noun: str) -> str:
    """The sheet, file or relation that the user named, in any case."""
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    raise FileError(f"there is no {noun} {show(wanted)}; the {noun}s are {show_some(names)}")


def at_line(line: int, problem: str) -> FileError:
    """The error for a line of a file, or a row of a sheet."""
    return FileError(f"line {line}: {problem}")


def count(number: int, noun: str) -> str:
    """``1 row`` or ``2 rows``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
