"""From the text of cells to labels and numbers."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from fjbv.errors import show
from fjbv.files.options import at_line, flag

LineOf = Callable[[int], int]
"""Gives the line of the k-th value. It may be slow, as only messages call it."""

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_SPACES = " \xa0\u202f\u2009'’"
_FORMS = {
    mark: re.compile(
        rf"[+\-−]?(?:\d+(?:[{point}]\d*)?|[{point}]\d+"
        rf"|[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+(?:[{point}]\d*)?){_EXPONENT}(?:\s?%)?",
        re.ASCII,
    )
    for mark, point, group in (("point", ".", ","), ("comma", ",", "."))
}
_PLAIN = {
    "point": str.maketrans("−", "-", "," + _SPACES),
    "comma": str.maketrans("−,", "-.", "." + _SPACES),
}
_INVISIBLE = "\u200b\u2060\u200e\u200f"


class Stored(str):
    """The text of a number that a workbook stores as a number, so its point is never in doubt."""


def trim(cell: str) -> str:
    """A cell without the spaces around it, invisible ones included."""
    cell = cell.strip()
    return cell if cell.isascii() else cell.strip(_INVISIBLE).strip()


def same_text(label: str) -> str:
    """One spelling for labels that look alike: composed accents, and plain for no-break spaces."""
    return label if label.isascii() else unicodedata.normalize("NFC", label).replace("\xa0", " ")


def is_numeral(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return any(form.fullmatch(cell) for form in _FORMS.values())


def mostly_numerals(cells: Iterable[str]) -> bool:
    """Whether at least half of the filled cells are numbers, so the rest are mistakes."""
    found = [is_numeral(cell) for cell in cells if cell]
    return bool(found) and 2 * sum(found) >= len(found)


def index_labels(cells: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Number the labels in order of appearance: ``labels[codes[k]]`` is ``cells[k]``, trimmed."""
    codes, distinct = pd.factorize(cells)
    labels = list(map(str.__str__, distinct))
    joined = "".join(labels)
    if joined.isascii() and len(joined.split()) == 1 and joined == joined.strip():
        return codes, labels
    labels = [trim(label) for label in labels]
    merged, _ = pd.factorize(np.array([same_text(label) for label in labels], dtype=object))
    _, first = np.unique(merged, return_index=True)
    return merged[codes], [labels[k] for k in first]


def proven_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in cells:
        if ("," in cell or "." in cell) and not isinstance(cell, Stored):
            marks = [mark for mark, form in _FORMS.items() if form.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
    return None


def parse_numbers(
    cells: Sequence[str] | np.ndarray,
    line_of: LineOf,
    what: str,
    *,
    decimal: str | None = None,
    semicolons: bool = False,
    advice: str = "",
) -> np.ndarray:
    """Read a column of numbers that share one decimal mark.

    The column itself must prove the mark if ``decimal`` does not give it: ``1,234`` alone is
    refused, and so is ``1.234`` in a file with semicolons, where a point often marks thousands.
    """
    codes, distinct = pd.factorize(np.asarray(cells, dtype=object))
    texts = [text if isinstance(text, Stored) else trim(text) for text in distinct]

    def refuse(k: int, problem: str) -> Exception:
        return at_line(line_of(int(np.argmax(codes == k))), problem)

    mark = decimal or proven_mark(texts)
    values = np.empty(len(texts))
    for k, text in enumerate(texts):
        if isinstance(text, Stored):
            values[k] = float(text)
            continue
        if not text:
            raise refuse(k, f"the {what} is missing{advice}")
        if not _FORMS[mark or "point"].fullmatch(text):
            style = f" with a decimal {mark}, like the others" if is_numeral(text) else ""
            raise refuse(k, f"the {what} {show(text)} is not a number{style or advice}")
        if mark is None and ("," in text or (semicolons and "." in text)):
            raise refuse(
                k,
                f"the mark in {show(text)} may be decimal or may separate thousands; use "
                f"{flag(decimal='comma')} or {flag(decimal='point')}",
            )
        plain = text.translate(_PLAIN[mark or "point"])
        values[k] = float(plain[:-1]) / 100 if plain.endswith("%") else float(plain)
    return values[codes]


def parse_weights(
    cells: Sequence[str] | np.ndarray,
    line_of: LineOf,
    decimal: str | None = "point",
    semicolons: bool = False,
) -> np.ndarray:
    """Read a column of weights, unless it holds floats already, and check their range."""
    advice = f"; correct it, or ignore all weights with {flag(weight=None)}"
    if isinstance(cells, np.ndarray) and cells.dtype == float:
        weights = cells
    else:
        weights = parse_numbers(
            cells, line_of, "weight", decimal=decimal, semicolons=semicolons, advice=advice
        )
    bad = ~(np.isfinite(weights) & (weights >= 0))
    if bad.any():
        k = int(np.argmax(bad))
        problem = "negative" if weights[k] < 0 else "not finite"
        raise at_line(line_of(k), f"the weight {weights[k]:g} is {problem}{advice}")
    return weights
