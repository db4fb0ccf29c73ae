"""Iterative solves with I − M, where M ≥ 0 and G = (I − M)⁻¹ exists.

A solution x̂ with residual r is off by Gr, and G has no negative entry. So if |r| ≤ δb in every
entry of a positive b, every entry of x̂ is within a fraction δ of the truth; and for any b the
error is at most max|r| · G1. Neither bound depends on how x̂ was found.
"""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, bicgstab

from fjbv.errors import InputError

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
    b = b / size
    scale = b if b.min() > 1e-3 else np.ones(len(b))
    operator = LinearOperator(M.shape, lambda v: v - M @ v, dtype=float)
    x, residual, error = np.zeros(len(b)), b, 1.0
    for _ in range(_ROUNDS):
        with np.errstate(all="ignore"):
            length = np.linalg.norm(residual)
            step, _ = bicgstab(operator, residual / length, rtol=tolerance / error, maxiter=_STEPS)
            trial = x + length * step
            trial_residual = b - operator @ trial
        if not np.linalg.norm(trial_residual) < length / 2:
            # BiCGSTAB can break down, on long cycles for one. The model's own iteration cannot.
            trial = x
            for _ in range(2 * _STEPS):
                trial = M @ trial + b
            trial_residual = b - operator @ trial
        x, residual, before = trial, trial_residual, error
        error = float(np.abs(residual / scale).max())
        if error <= tolerance or before <= error <= _ACCEPTABLE:
            return x * size
    if error <= _ACCEPTABLE:
        return x * size
    raise InputError(
        f"the iterative solve stalled at a relative residual of {error:.1g}, as susceptibilities "
        "are too close to 1; lower them, or use method='exact'"
    )
