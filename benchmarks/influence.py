"""How often the test of influence is right, over simulated surveys whose truth is known."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

import fjbv
from benchmarks.surveys import survey

SURVEYS = 200


def fits(count: int, stated: list[float | None], **design: Any) -> Iterator[list[Any]]:
    """For each of ``count`` surveys, one fit for each stated reliability."""
    for seed in range(count):
        data = survey(seed, **design)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fjbv.NoInfluenceWarning)
            warnings.simplefilter("ignore", fjbv.ReliabilityWarning)
            found = [fjbv.fit(*data, answer_reliability=each) for each in stated]
        yield found


def rates(
    name: str, count: int = SURVEYS, stated: float | None = None, **design: Any
) -> dict[str, Any]:
    """How often influence is found and the interval holds the truth, in the case called ``name``.

    Each survey is fitted with no reliability, and with the ``stated`` one: by default, the truth.
    """
    s = 0.0 if design.get("trouble") == "irrelevant ties" else design.get("s", 0.0)
    stated = stated or design.get("reliability", 0.7)
    ends = np.array(
        [
            [(fit.influence.low, fit.influence.high) for fit in pair]
            for pair in fits(count, [None, stated], **design)
        ]
    )
    low, high = ends[..., 0], ends[..., 1]
    found, covered = (low > 0).mean(axis=0), ((low <= s) & (s <= high)).mean(axis=0)
    return {
        "surveys": count,
        "truth": s,
        "found": found[0],
        "coverage": covered[0],
        "stated_found": found[1],
        "stated_coverage": covered[1],
        "stated_median": np.median(ends[:, 1].mean(axis=1)),
    }


null = power = broken = rates


def bias(name: str, count: int = SURVEYS, **design: Any) -> dict[str, Any]:
    """The mean error of ``pooled``, with the answers taken as exact and with their reliability."""
    pairs = fits(count, [None, design.get("reliability", 0.7)], **design)
    errors = np.mean([[fit.pooled for fit in pair] for pair in pairs], axis=0) - design.get("s", 0)
    return {"surveys": count, "exact_bias": errors[0], "bias": errors[1]}


def planning(count: int = 150, **design: Any) -> dict[str, Any]:
    """The chance of finding s = 0.3 with this design, if the reliability is not stated."""
    found = [fit.influence.found for (fit,) in fits(count, [None], s=0.3, **design)]
    return {"surveys": count, "found": np.mean(found)}
