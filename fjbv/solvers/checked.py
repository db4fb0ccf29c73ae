"""A few solves with I − M by iteration, each checked entry by entry, with no factorisation.

An answer x stands if every entry of its residual is within δ of u, the size of the terms that make
up that entry of x. Then x is off by at most δ·Gu, so a tiny entry far from a source is as good as a
large one, and an entry out of reach is exactly zero. δ shrinks as the walks of M grow longer.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, bicgstab

from fjbv.runtime.progress import Meter

ACCURACY = 1e-10
"""The largest error of an entry of Gb, as a part of the largest entry of G|b|."""

_LOOSEST, _ROUNDING = 1e-12, 2e-15  # the range of δ
_FEW = 64  # right-hand sides; more are worth a factorisation
_DEEPEST, _ROUNDS, _STEPS = 200, 8, 100
_NEGLIGIBLE = 1e-290  # near underflow, no method keeps its digits


class CheckedResolvent:
    """Solves by BiCGSTAB. From the first that stalls, ``fallback()`` does the work."""

    method = "checked iteration"

    def __init__(self, M: sp.csr_array, fallback: Callable[[], Any]) -> None:
        self._M, self._make_fallback = M, fallback
        self._stalled = False

    def solve(self, b: np.ndarray) -> np.ndarray:
        x = self._iterate(self._M, b)
        return self._fallback.solve(b) if x is None else x

    def solve_transposed(self, b: np.ndarray) -> np.ndarray:
        x = self._iterate(self._M.T, b)
        return self._fallback.solve_transposed(b) if x is None else x

    def diagonal(self) -> np.ndarray:
        return self._fallback.diagonal()

    @cached_property
    def _fallback(self) -> Any:
        self._stalled = True
        return self._make_fallback()

    @cached_property
    def _delta(self) -> float:
        """The accuracy over the largest entry of G1: the most that G magnifies a residual."""
        ones = np.ones(self._M.shape[0])
        leak = 1 - (self._M @ ones).max()
        if leak < 1e-3:  # 1 / leak bounds G1, but may be far above it
            steps = _solve(self._M, ones, 1e-8)
            if steps is not None and (margin := (steps - self._M @ steps).min()) > 0:
                leak = max(leak, margin / steps.max())
        return min(_LOOSEST, ACCURACY * leak)

    def _iterate(self, M: sp.sparray, b: np.ndarray) -> np.ndarray | None:
        columns = b.reshape(len(b), -1)
        if self._stalled or columns.shape[1] > _FEW or self._delta < _ROUNDING:
            return None
        x = np.empty(columns.shape)
        with Meter("solving") as meter:
            for j, column in enumerate(columns.T):
                if (found := _solve(M, column, self._delta, meter.advance)) is None:
                    return None
                x[:, j] = found
        return x.reshape(b.shape)


def _solve(
    M: sp.sparray, b: np.ndarray, delta: float, advance: Callable[[], None] = lambda: None
) -> np.ndarray | None:
    """x = Mx + b with a residual within ``delta`` of u in every entry, or ``None`` on a stall."""
    unit = np.abs(b).max()
    if not unit:
        return np.zeros(len(b))
    b = b / unit
    least = _lower_bound(M, np.abs(b), advance)
    if least is None:
        return None
    x = least * (least > _NEGLIGIBLE) if b.min() >= 0 else np.zeros(len(b))  # the steps so far
    residual, u, error = b + M @ x - x, least, np.inf
    for _ in range(_ROUNDS):
        with np.errstate(all="ignore"):
            x += _correction(M, residual, u, delta, advance) if residual.any() else 0
            residual = b + M @ x - x
            u = np.maximum(least, np.abs(b) + M @ np.abs(x))
            before, error = error, np.abs(residual / u).max()
        if error <= delta:
            return x * unit + 0.0  # −0.0 becomes 0.0
        if not error < before / 4:
            break
    return None


def _lower_bound(M: sp.sparray, b: np.ndarray, advance: Callable[[], None]) -> np.ndarray | None:
    """The model's own steps from b ≥ 0, until they reach nobody new; ``None`` if that is far."""
    x, reached = b, 0
    for _ in range(_DEEPEST):
        x = M @ x + b
        before, reached = reached, int(np.count_nonzero(x > _NEGLIGIBLE))
        if reached in (before, len(b)):
            return np.maximum(x, _NEGLIGIBLE)
        advance()
    return None


def _correction(
    M: sp.sparray, residual: np.ndarray, u: np.ndarray, delta: float, advance: Callable[[], None]
) -> np.ndarray:
    """G times the residual, in units of u so that small entries count as much as large ones.

    G = (I + M)(I − M²)⁻¹, and iterating on I − M² halves the work spent on vectors.
    """

    def step(v: np.ndarray) -> np.ndarray:
        moved = M @ (M @ (u * v))
        moved /= u
        return np.subtract(v, moved, out=moved)

    wanted = residual / u
    size = np.abs(wanted).max()  # BiCGSTAB's tests for a breakdown assume entries near 1
    z, _ = bicgstab(
        LinearOperator(M.shape, step, dtype=float),
        wanted / size,
        rtol=0,
        atol=delta / size / 2,
        maxiter=_STEPS,
        callback=lambda _: advance(),
    )
    z *= u * size
    return z + M @ z
