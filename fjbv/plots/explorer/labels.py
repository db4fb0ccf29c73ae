"""Fit labels into the still figure. ``web/labels.js`` does the same in the browser."""

import re
from typing import NamedTuple

import numpy as np

FONT = 11.5
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Label(NamedTuple):
    """Text that starts (``side`` 1), ends (−1) or is centred (0) at a point."""

    text: str
    x: float
    y: float
    side: int = 0
    within: bool = False


def text_width(text: str, font: float) -> float:
    """A generous guess, which does not depend on the reader's fonts."""

    def ems(letter: str) -> float:
        if letter >= "\u2e80":
            return 1.05
        if letter in "mwMW@":
            return 0.92
        if letter in "ijlrtf .,'":
            return 0.36
        return 0.7 if "A" <= letter <= "Z" else 0.6

    return font * sum(map(ems, text))


def shorten(label: str, room: float, font: float) -> str:
    """A label on one line of at most ``room``, with nothing that reorders the text around it.

    >>> shorten("Mlle\\nBaptistine", 60, 10)
    'Mlle Bapti…'
    """
    text = _UNPRINTABLE.sub(" ", label[:200])
    if text_width(text, font) <= room:
        return text
    while text and text_width(text + "…", font) > room:
        text = text[:-1]
    return text + "…"


def labels_beside(
    xy: np.ndarray, texts: list[str], tied: np.ndarray, frame: tuple[float, float], radius: float
) -> list[Label | None]:
    """Put each label where there is room, away from its ties. The first always gets a place."""
    taken = np.c_[xy, np.full(xy.shape, radius)]  # centres and half sizes
    labels: list[Label | None] = []
    for k, (centre, text) in enumerate(zip(xy, texts, strict=True)):
        half = np.array([text_width(text, FONT), FONT]) / 2
        pushes = np.exp(1j * np.angle((centre - xy[tied[k]]) @ (1, 1j)))
        away = np.round(4 / np.pi * np.angle(pushes.sum()))
        angles = (away + np.array([0, 1, -1, 2, -2, 3, -3, 4])) * np.pi / 4
        sides = np.c_[np.cos(angles), np.sin(angles)]
        options = centre + sides * (radius + (3 if k else 7)) + sides.round() * half
        inside = options[((options >= half) & (options + half <= frame)).all(axis=1)]
        apart = abs(inside[:, None] - taken[:, :2]) >= half + taken[:, 2:]
        usable = list(inside[apart.any(axis=2).all(axis=1)]) or ([] if k else list(inside))
        if usable:
            taken = np.r_[taken, [[*usable[0], *half]]]
        labels.append(Label(text, *usable[0]) if usable else None)
    return labels
