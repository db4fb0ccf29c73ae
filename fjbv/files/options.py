"""What the user said about a file, and how a message asks for more."""

import codecs
import shlex
from dataclasses import dataclass
from numbers import Integral

from fjbv.errors import FileError, InputError, show

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class Options:
    """The keywords of ``read_network``. ``None`` leaves a matter to the file's own evidence."""

    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | None = "weight"
    undirected: bool = False
    reverse: bool = False
    header: bool | None = None
    comments: bool | None = None
    layout: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name in ("source", "target", "weight"):
            value = getattr(self, name)
            whole = isinstance(value, Integral) and not isinstance(value, bool)
            if not (isinstance(value, str | None) or (whole and int(value) >= 1)):
                self._refuse(name, "a column's name, or its number counted from 1")
        for name, allowed in {
            "undirected": (True, False),
            "reverse": (True, False),
            "header": (True, False, None),
            "comments": (True, False, None),
            "layout": ("edges", "matrix", None),
            "decimal": ("point", "comma", None),
        }.items():
            if getattr(self, name) not in allowed:
                self._refuse(name, " or ".join(map(show, allowed)))
        if not isinstance(self.sheet, str | None):
            self._refuse("sheet", "a sheet's name")
        if self.delimiter is not None:
            mark = _DELIMITER_NAMES.get(str(self.delimiter), str(self.delimiter))
            if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
                self._refuse("delimiter", "one punctuation mark, 'tab' or 'space'")
            object.__setattr__(self, "delimiter", mark)
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, TypeError, ValueError):
                self._refuse("encoding", "the name of a text encoding, such as 'cp1251'")

    @property
    def names_weight(self) -> bool:
        """Whether the user picked the weight column."""
        return self.weight not in (None, "weight")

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


def at_line(line: int, problem: str) -> FileError:
    """The error for a line of a file, or a row of a sheet."""
    return FileError(f"line {line}: {problem}")


def count(number: int, noun: str) -> str:
    """``1 row`` or ``2 rows``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
