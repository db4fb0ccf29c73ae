"""When influence arrives, and when opinions have settled for good."""

from itertools import count

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph

from fjbv.errors import InputError
from fjbv.runtime.progress import progress_bar

MOST_STEPS = 1_000_000


def arrivals(M: sp.csr_array, sources: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Arrival times and first responses under the update matrix M, one row a source.

    Arrival is a distance in the pattern of M, so it stays right where the response underflows.
    The first response sums the products of M along the shortest paths, one layer at a time.
    """
    forward = M.T.tocsr()
    time = csgraph.dijkstra(forward, indices=sources, unweighted=True)
    first = np.zeros(time.shape)
    rows, columns, values = np.arange(len(sources)), sources, np.ones(len(sources))
    for step in progress_bar(count(1), None, "arriving"):
        if not values.size:
            break
        first[rows, columns] = values
        front = (sp.csr_array((values, (rows, columns)), time.shape) @ forward).tocoo()
        new = time[front.row, front.col] == step
        rows, columns, values = front.row[new], front.col[new], front.data[new]
    return time, first


def stabilisation(
    M: sp.csr_array, error: np.ndarray, epsilon: float, pinned: np.ndarray | None = None
) -> np.ndarray:
    """The first step from which each entry of Mᵗ·error stays within ``epsilon`` of zero.

    Each column of ``error`` is one experiment, in which row ``pinned[column]`` is held at zero.
    No row of M sums to more than one, so the largest error never grows: once it is within
    ``epsilon``, no entry can leave again and the iteration may stop.
    """
    settled = np.zeros(error.shape, dtype=np.int64)
    for step in progress_bar(range(1, MOST_STEPS + 1), None, "settling"):
        if pinned is not None:
            error[pinned, np.arange(len(pinned))] = 0
        outside = np.abs(error) > epsilon
        if not outside.any():
            return settled
        settled[outside] = step
        error = M @ error
    raise InputError(
        f"opinions are not within epsilon={epsilon:g} of their limit after {MOST_STEPS:,} steps; "
        "choose a larger epsilon or lower susceptibilities"
    )
