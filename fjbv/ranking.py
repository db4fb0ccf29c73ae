"""The tie rule, and the comparisons of rankings that rest on it.

Scores that differ only by rounding are tied, and tied nodes share equally: they get the mean of
their ranks, and equal parts of the places left in a top k. Where one node must be named, it is
the first of the tied nodes in node order.
"""

import numpy as np
from numpy.typing import ArrayLike

TIE_TOLERANCE = 1e-10
"""Neighbours in the sorted scores are tied if they differ by at most this part of their size."""


def tie_groups(scores: ArrayLike) -> np.ndarray:
    """Number the groups of tied scores from 0, the highest."""
    values = np.asarray(scores, dtype=float)
    descending = np.argsort(-values)
    ordered = values[descending]
    size = np.maximum(np.abs(ordered[:-1]), np.abs(ordered[1:]))
    groups = np.zeros(len(values), dtype=np.int64)
    groups[descending[1:]] = np.cumsum(ordered[:-1] - ordered[1:] > TIE_TOLERANCE * size)
    return groups


def steadied(scores: ArrayLike) -> np.ndarray:
    """Broadcasting or reception, with nodes along the last axis, shifted for ranking.

    (n − 1) times a score is computed as a sum less 1, so its rounding does not shrink with it.
    After the shift, scores near 0 tie in the same way whichever solver ran.
    """
    values = np.asarray(scores, dtype=float)
    return values + 0.1 / values.shape[-1]


def _places(scores: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """For each node, how many nodes beat it and how many share its score."""
    groups = tie_groups(scores)
    sizes = np.bincount(groups)
    return (np.cumsum(sizes) - sizes)[groups], sizes[groups]


def ranks(scores: ArrayLike) -> np.ndarray:
    """Ranks from 1, the highest score.

    >>> ranks([0.3, 0.1 + 0.2, 0.5, 0.0])
    array([2.5, 2.5, 1. , 4. ])
    """
    ahead, tied = _places(scores)
    return ahead + (tied + 1) / 2


def order(scores: ArrayLike) -> np.ndarray:
    """Positions from the highest score down, tied nodes in node order."""
    return np.argsort(tie_groups(scores), kind="stable")


def best(scores: np.ndarray) -> int:
    """``order(scores)[0]``, without sorting the scores that are far from the top."""
    top = scores.max()
    near = np.flatnonzero(scores >= top - len(scores) * TIE_TOLERANCE * abs(top))
    return int(near[order(scores[near])[0]])


def top_share(scores: ArrayLike, k: int) -> np.ndarray:
    """Each node's share of a place in the top k: 1, 0, or a fraction for a tie at the cut.

    >>> top_share([3, 2, 2, 1], 2)
    array([1. , 0.5, 0.5, 0. ])
    """
    ahead, tied = _places(scores)
    return np.clip((k - ahead) / tied, 0, 1)


def top_overlap(first: ArrayLike, second: ArrayLike, k: int = 10) -> float:
    """The part of the top k that two scores have in common; 1 for a score with itself."""
    shares = top_share(first, k)
    return float(np.minimum(shares, top_share(second, k)).sum() / min(k, len(shares)))


def correlation(x: np.ndarray, y: np.ndarray) -> float:
    """Pearson's correlation; NaN if either array is constant."""
    x, y = x - x.mean(), y - y.mean()
    scale = np.sqrt((x @ x) * (y @ y))
    return float(x @ y / scale) if scale else float("nan")


def spearman(first: ArrayLike, second: ArrayLike) -> float:
    """The correlation of the ranks; NaN if either score ties all nodes."""
    return correlation(ranks(first), ranks(second))
