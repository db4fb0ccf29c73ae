"""Dense inversion of M-matrices, for small networks and for the cores of large ones."""

import numpy as np
import scipy.sparse as sp
from scipy.linalg import lapack

from fjbv.errors import InputError

_LAPACK_SIZE = 64


def require_positive(pivots: np.ndarray) -> None:
    """Every pivot of an invertible M-matrix is positive, unless rounding has swallowed it."""
    if not (pivots > 0).all():
        raise InputError(
            "I − SW is singular to working precision: some group's susceptibilities, and the "
            "share of attention it keeps within itself, are all within rounding of 1. Set those "
            "susceptibilities to exactly 1 and drop its negligible arcs, or lower one of them."
        )


def invert(A: np.ndarray) -> None:
    """Replace an M-matrix by its inverse, by halving it into Schur complements.

    Nearly all the work is matrix products, which run faster than LAPACK's own inversion. With no
    row exchanges, terms of one sign are added off the diagonal, so zeros of the inverse are exact.
    """
    n = len(A)
    if n <= _LAPACK_SIZE:
        factors, exchanges, _ = lapack.dgetrf(A.T)
        if (exchanges == np.arange(n)).all():
            require_positive(factors.diagonal())
            A[:] = lapack.dgetri(factors, exchanges, overwrite_lu=True)[0].T
            return
    h = n // 2
    first, right, below, second = A[:h, :h], A[:h, h:], A[h:, :h], A[h:, h:]
    invert(first)
    across = first @ right
    second -= below @ across
    down = below @ first
    invert(second)
    np.negative(across, out=across)
    np.matmul(across, second, out=right)
    np.negative(down, out=down)
    np.matmul(second, down, out=below)
    first += right @ down


class DenseResolvent:
    """G = (I − SW)⁻¹ as a full matrix."""

    method = "dense inverse"

    def __init__(self, W: sp.csr_array, s: np.ndarray) -> None:
        self._G = W.toarray()
        self._G *= -s[:, None]
        self._G.flat[:: len(s) + 1] += 1
        invert(self._G)

    def solve(self, b: np.ndarray) -> np.ndarray:
        return self._G @ b + 0.0  # the sum turns −0.0 into 0.0

    def solve_transposed(self, b: np.ndarray) -> np.ndarray:
        return self._G.T @ b + 0.0

    def diagonal(self) -> np.ndarray:
        return self._G.diagonal().copy()
