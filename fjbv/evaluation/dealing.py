"""Measure the noise of a run by dealing a pool of profiles into several runs.

One deal splits the pool into disjoint runs, which are independent repetitions of the design. So
their mean and variance are unbiased for any statistic, however it depends on the profiles.
Averaging over several deals makes both less noisy.
"""

from collections.abc import Callable, Hashable, Mapping

import numpy as np
import pandas as pd

DEALS = 25


def deal(profiles: int, repeats: int, seed: int) -> np.ndarray:
    """Profile numbers by deal, run and place. The first deal keeps the order of the draws.

    >>> deal(2, 3, seed=0)[0].tolist()
    [[0, 1], [2, 3], [4, 5]]
    """
    random, pool = np.random.default_rng(seed), np.arange(profiles * repeats)
    shuffled = [random.permutation(pool) for _ in range(DEALS - 1 if repeats > 1 else 0)]
    return np.array([pool, *shuffled]).reshape(-1, repeats, profiles)


def over_runs(
    statistics: Callable[[np.ndarray], Mapping[Hashable, float]], deals: np.ndarray
) -> pd.DataFrame:
    """Each statistic's mean ``value``, and its ``sd`` between runs (NaN for a single run)."""
    count, repeats, profiles = deals.shape
    runs = pd.DataFrame([statistics(run) for run in deals.reshape(-1, profiles)], dtype=float)
    variance = runs.groupby(np.repeat(np.arange(count), repeats)).var().mean()
    return pd.DataFrame({"value": runs.mean(), "sd": np.sqrt(variance)})


def degrees_of_freedom(profiles: int, repeats: int) -> float:
    """Approximately those of ``sd``: the pool is finite, and so is the number of deals."""
    return 1 / (1 / (profiles * repeats - 1) + 1 / (DEALS * (repeats - 1)))
