"""Iterative solves with I − M, where M ≥ 0 and G = (I − M)⁻¹ exists.

A solution x̂ with residual r is off by Gr, and G has no negative entry. So if |r| ≤ δb in every
entry of a positive b, every entry of x̂ is within a fraction δ of the truth; and for any b the
error is at most max|r| · G1. Neither bound depends on how x̂ was found.
"""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, bicgstab

from fjbv.errors import InputError
from fjbv.runtime.progress import Meter

TOLERANCE = 1e-10
_ACCEPTABLE = 1e-6  # where rounding keeps the residual above the tolerance
_ROUNDS, _STEPS = 60, 200


def solve(M: sp.sparray, b: np.ndarray, tolerance: float = TOLERANCE) -> np.ndarray:
    """Solve x = Mx + b until the residual is within ``tolerance`` of b.

    That is entry by entry if b is positive, and relative to its largest entry otherwise.
    """
    if not b.any():
        return np.zeros(len(b))
    size = np.abs(b).max()
    with Meter("solving") as meter:
        return size * _solve(M, b / size, tolerance, meter)


def _solve(M: sp.sparray, b: np.ndarray, tolerance: float, meter: Meter) -> np.ndarray:
    def moved(v: np.ndarray) -> np.ndarray:
        meter.advance()
        return M @ v

    scale = b if b.min() > 1e-3 else np.ones(len(b))
    operator = LinearOperator(M.shape, lambda v: v - moved(v), dtype=float)

    def checked(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        residual = b - operator @ x
        return x, residual, float(np.abs(residual / scale).max())

    x, residual, error = np.zeros(len(b)), b, 1.0
    for _ in range(_ROUNDS):
        with np.errstate(all="ignore"):
            # BiCGSTAB stops on the residual's length; its largest entry needs a margin.
            length, wanted = np.linalg.norm(residual), tolerance / error / 100
            step, _ = bicgstab(operator, residual / length, rtol=wanted, maxiter=_STEPS)
            trial = checked(x + length * step)
        if error <= _ACCEPTABLE and not trial[2] < error / 2:
            break
        if not np.linalg.norm(trial[1]) < length / 2:
            # BiCGSTAB can break down, on long cycles for one. The model's own iteration cannot.
            for _ in range(2 * _STEPS):
                x = moved(x) + b
            trial = checked(x)
        x, residual, error = trial
        if error <= tolerance:
            break
    if error > max(tolerance, _ACCEPTABLE):
        raise InputError(
            f"the iterative solve stalled at a relative residual of {error:.1g}, as "
            "susceptibilities are too close to 1; lower them, or use method='exact'"
        )
    return x
