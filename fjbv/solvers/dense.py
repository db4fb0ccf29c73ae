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
    first, across, down, second = _halve(A)
    across[:] = across @ second
    first += across @ down
    down[:] = second @ down


def _halve(A: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Factor the inverse as [[I, across], [0, I]] · diag(first, second) · [[I, 0], [down, I]].

    The four blocks replace those of A, and none has a negative entry.
    """
    h = len(A) // 2
    first, across, down, second = A[:h, :h], A[:h, h:], A[h:, :h], A[h:, h:]
    invert(first)
    np.negative(first @ across, out=across)
    second += down @ across
    np.negative(down @ first, out=down)
    invert(second)
    return first, across, down, second


class DenseResolvent:
    """G = (I − SW)⁻¹ as dense factors. Leaving them unmultiplied saves a quarter of the work."""

    method = "dense inverse"

    def __init__(self, W: sp.csr_array, s: np.ndarray) -> None:
        A = W.toarray()
        A *= -s[:, None]
        A.flat[:: len(s) + 1] += 1
        self._factors = _halve(A)

    def solve(self, b: np.ndarray) -> np.ndarray:
        return _product(*self._factors, b)

    def solve_transposed(self, b: np.ndarray) -> np.ndarray:
        first, across, down, second = self._factors
        return _product(first.T, down.T, across.T, second.T, b)

    def diagonal(self) -> np.ndarray:
        first, across, down, second = self._factors
        upper = first.diagonal() + np.einsum("ij,ji->i", across @ second, down)
        return np.concatenate([upper, second.diagonal()])


def _product(
    first: np.ndarray, across: np.ndarray, down: np.ndarray, second: np.ndarray, b: np.ndarray
) -> np.ndarray:
    h = len(first)
    lower = second @ (b[h:] + down @ b[:h])
    return np.concatenate([first @ b[:h] + across @ lower, lower]) + 0.0  # −0.0 becomes 0.0
