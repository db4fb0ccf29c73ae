"""What the commands print, with users' text made safe for a terminal."""

import argparse
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    import pandas as pd

_BIDI_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: object) -> str:
    r"""Text on one line, with its control characters spelled out.

    >>> print(printable("caf\xe9\x1b[2J"))
    café\x1b[2J
    """
    return "".join(
        ascii(c)[1:-1]
        if c in _BIDI_CONTROLS or unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp")
        else c
        for c in str(text)
    )


def say(message: object) -> None:
    """One line on standard error."""
    print(printable(message), file=sys.stderr, flush=True)


def print_table(table: "pd.DataFrame | Mapping[str, Iterable[object]]") -> None:
    """Print a table of text in columns: ``node`` aligned left and the others right."""
    columns = []
    for name in table:
        cells = [printable(cell) for cell in [name, *table[name]]]
        width = max(map(_width, cells))
        gaps = [" " * (width - _width(cell)) for cell in cells]
        pairs = zip(cells, gaps, strict=True)
        columns.append([cell + gap if name == "node" else gap + cell for cell, gap in pairs])
    for row in zip(*columns, strict=True):
        print("  ".join(row).rstrip(), flush=True)  # remarks on standard error may follow


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)


class Parser(argparse.ArgumentParser):
    """Reports a usage error in one line. Flags are never abbreviated, so more can be added."""

    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **{"allow_abbrev": False, **kwargs})  # type: ignore[arg-type]

    def error(self, message: str) -> NoReturn:
        say(f"{self.prog}: error: {message} (see {self.prog} --help)")
        raise SystemExit(2)
