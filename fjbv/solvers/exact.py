"""Exact solves with I − SW, and the exact diagonal of its inverse."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from fjbv.solvers.reachability import update_matrix


class Plan:
    """What depends on the graph alone, and is shared by all susceptibility profiles."""

    def __init__(self, W: sp.csr_array) -> None:
        self.W = W
        count, component = csgraph.connected_components(W, connection="strong")
        sizes = np.bincount(component, minlength=count)
        self.blocks = [np.flatnonzero(component == c) for c in np.flatnonzero(sizes > 1)]
        self.affordable = bool(sizes.max() <= 12_000)

    def factor(self, s: np.ndarray) -> "Factorisation":
        return Factorisation(self, s)


class Factorisation:
    """I − SW in factored form. It must be invertible."""

    method = "dense"

    def __init__(self, plan: Plan, s: np.ndarray) -> None:
        self._plan = plan
        self._A = sp.eye_array(len(s), format="csr") - update_matrix(plan.W, s)
        self._lu = splu(
            self._A.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )

    def solve(self, b: np.ndarray) -> np.ndarray:
        return self._lu.solve(b)

    def solve_transposed(self, b: np.ndarray) -> np.ndarray:
        return self._lu.solve(b, "T")

    def diagonal(self) -> np.ndarray:
        g = 1 / self._A.diagonal()
        for block in self._plan.blocks:
            g[block] = np.linalg.inv(self._A[block][:, block].toarray()).diagonal()
        return g
