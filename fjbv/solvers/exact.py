"""Exact solves with I − SW, and the exact diagonal of its inverse, by sparse elimination."""

from functools import partial

import numpy as np
import scipy.sparse as sp

from fjbv.runtime.memory import require_memory
from fjbv.runtime.progress import Meter, watched
from fjbv.solvers.analysis import Plan
from fjbv.solvers.dense import invert, invert_symmetric, require_positive

_SLOW_WORK = 2e7  # sparse multiply-adds; more than these may take seconds


class FactoredResolvent:
    """G = (I − SW)⁻¹ as sparse LDU factors and one inverted dense core per large component.

    Given a symmetric plan, whose matrix N is symmetric, it is (I − √S N √S)⁻¹ instead.
    """

    method = "selected inversion"

    def __init__(self, plan: Plan, s: np.ndarray) -> None:
        from fjbv.solvers.kernels import elimination

        require_memory(
            plan.bytes_needed,
            f"Exact elimination with a dense core of {plan.core_sizes.max():,} nodes",
            "Call fjbv.scores with method='estimate'.",
        )
        indptr, indices, weights = plan.W
        scale = np.sqrt(s[plan.order]) if plan.symmetric else s[plan.order]
        values = weights * np.repeat(scale, np.diff(indptr).astype(np.int64))
        M = indptr, indices, values * scale[indices] if plan.symmetric else values
        L, U = ((*pattern, np.empty(len(pattern[1]))) for pattern in (plan.L, plan.U))
        pivots, cores = np.ones(len(s)), np.zeros((plan.core_sizes**2).sum())
        self._order, self._factors = plan.order, (plan.blocks, M, L, U, pivots, cores)
        self._kernels, self._symmetric = elimination, plan.symmetric
        self._watched = partial(watched, total=len(L[1]), slow=plan.work > _SLOW_WORK)

        self._watched(partial(elimination.factor, self._factors, plan.symmetric), "eliminating")
        require_positive(pivots)
        invert_core, share = (invert_symmetric, 0.5) if plan.symmetric else (invert, 1)
        with Meter("inverting the core", share * (plan.core_sizes**3.0).sum()) as meter:
            for _, split, end, offset in plan.blocks[plan.core_sizes > 0]:
                core = cores[offset : offset + (end - split) ** 2].reshape(end - split, -1)
                invert_core(core, meter.advance)

    def solve(self, b: np.ndarray) -> np.ndarray:
        x = np.ascontiguousarray(b[self._order], dtype=float)
        self._kernels.solve(self._factors, x.reshape(len(x), -1))
        return self._in_node_order(x)

    def solve_transposed(self, b: np.ndarray) -> np.ndarray:
        x = b[self._order].astype(float)
        self._kernels.solve_transposed(self._factors, x)
        return self._in_node_order(x)

    def diagonal(self) -> np.ndarray:
        backwards = partial(self._kernels.inverse_diagonal, self._factors, self._symmetric)
        return self._in_node_order(self._watched(backwards, "selected inversion"))

    def _in_node_order(self, x: np.ndarray) -> np.ndarray:
        result = np.empty_like(x)
        result[self._order] = x
        return result


class UndirectedResolvent:
    """G for an undirected graph with strengths D, from the symmetric K = (I − √S N √S)⁻¹.

    With N = √D W / √D, G = I + √(S/D) K √(SD) W. It has the diagonal of K, and nothing is divided
    by s, so stubborn nodes need no care.
    """

    method = FactoredResolvent.method

    def __init__(self, W: sp.csr_array, plan: Plan, s: np.ndarray) -> None:
        assert plan.root_strength is not None
        self._W, self._K = W, FactoredResolvent(plan, s)
        self._after = sp.diags_array(np.sqrt(s) / plan.root_strength)
        self._before = sp.diags_array(np.sqrt(s) * plan.root_strength)

    def solve(self, b: np.ndarray) -> np.ndarray:
        return b + self._after @ self._K.solve(self._before @ (self._W @ b))

    def solve_transposed(self, b: np.ndarray) -> np.ndarray:
        return b + self._W.T @ (self._before @ self._K.solve(self._after @ b))

    def diagonal(self) -> np.ndarray:
        return self._K.diagonal()
