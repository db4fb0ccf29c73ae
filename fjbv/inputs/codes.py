"""Evidence that a weight is a survey's code for no tie, or a label its code for nobody.

The input could be honest, so the evidence only ever gives a warning.
"""

from typing import Any

import numpy as np

from fjbv.errors import show, show_some
from fjbv.inputs.options import Reading, count
from fjbv.inputs.text import MISSING

_LARGE = [66, 77, 88, 97, 98, 99, 666, 777, 888, 997, 998, 999, 9998, 9999, 99999]
_CODES = {8, 9, 10, 11, *_LARGE}
_NEGATIVE = [-7, -8, -9, *(-code for code in _LARGE)]
_WORDS = ["-", "na", "none", "nobody", "no one", "missing"]
_NUMBERS = [0, -1, *_NEGATIVE, *_LARGE]
NOBODY = frozenset(
    [*MISSING, *_WORDS, *map(str.capitalize, _WORDS[2:]), *_NUMBERS, *map(str, _NUMBERS)]
)
"""What surveys write where a respondent names nobody."""


def doubt_weights(weights: np.ndarray, reading: Reading) -> None:
    """Warn of usual codes that stand far above all other weights, or well above a short scale."""
    if np.nanmax(weights, initial=0) not in _CODES and not (weights < 0).any():
        return
    values, times = np.unique(weights[weights > 0], return_counts=True)
    codes = [code for code in _NEGATIVE if code in weights]
    for k in range(max(1, len(values) - 5), len(values)):
        last, gap = values[k - 1], values[k] - values[k - 1]
        far = values[k] >= 7 * last and times[:k].sum() >= 8
        if _CODES.issuperset(values[k:]) and (far or (last == k and gap > 2 < times[k:].min())):
            codes += values[k:].astype(int).tolist()
            values = values[:k]
            break
    settings: dict[str, Any] = {}
    if absent := [str(code) for code in codes if code != 11]:
        settings["no_tie"] = ",".join([*reading.no_tie, *absent])
    if 11 in codes and reading.weight is not None:  # RSiena's code for a tie that must exist
        settings["weight"] = None
    if settings:
        reading.doubts.append(
            f"{count(np.isin(weights, codes).sum(), 'tie')} have the value {show_some(codes)}, "
            f"and no other is above {values.max(initial=0):g}; if these are codes, as for a "
            f"missing answer or an absent person, use {reading.how(**settings)}"
        )


def doubt_labels(labels: list[Any], ends: np.ndarray, reading: Reading) -> None:
    """Warn of a usual code for nobody that stands at only one end of the rows ``ends``.

    A number such as 0 is often a node. It is suspect only as a target, and if those who name it
    name nobody else, or if it alone is named twice by one node, or lies far from the other labels.
    """
    for code in sorted(NOBODY.intersection(labels), key=str):
        number = int(code) if str(code).lstrip("-").isdecimal() else None
        if len(ends) < (3 if number is None else 10) or 0 < (number or 0) <= 2 * len(labels):
            continue
        found = ends == labels.index(code)
        rows, sides = found.any(axis=1), found.any(axis=0)
        if number is None and sides.all():
            reading.notes.append(f"{show(code)} is a node")
        elif number is None or (not sides[0] and _stands_apart(number, labels, ends, rows)):
            how = reading.also_no_tie(code)
            reading.doubts.append(
                f"{show(code)} was read as a node, though it is only ever a "
                f"{'source' if sides[0] else 'target'}, in {count(rows.sum(), 'row')}; if it means "
                f"nobody, use {how}"
            )


def _stands_apart(number: int, labels: list[Any], ends: np.ndarray, rows: np.ndarray) -> bool:
    if number:
        others = [
            int(text) for text in map(str, labels) if text.isdecimal() and text != str(number)
        ]
        return bool(others) and not min(others) / 2 <= number <= 2 * max(others)
    askers, rest = ends[rows, 0], ends[~rows]
    if len(set(askers)) < len(askers):
        return len(np.unique(rest, axis=0)) == len(rest)
    return (
        len(askers) > 1 and not np.isin(askers, rest[:, 0]).any() and len({*rest[:, 0]}) < len(rest)
    )
