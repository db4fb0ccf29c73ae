"""G = (I − SW)⁻¹ with no compiled kernel: each strong component is inverted whole, by LAPACK."""

from itertools import pairwise

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import SuperLU, splu

from fjbv.solvers.dense import DenseResolvent, require_positive
from fjbv.solvers.reachability import strong_components, update_matrix, within_components

_SMALL = 32  # components up to this size share one sparse factorisation with their neighbours


class Components:
    """Each node's strong component, numbered upstream first, and the components' sizes."""

    def __init__(self, W: sp.csr_array) -> None:
        self.label = strong_components(W)
        self.sizes = np.bincount(self.label)
        self.entries = float((self.sizes[self.sizes > 1].astype(float) ** 2).sum())  # of inverses
        self.bytes_needed = 12 * self.entries  # for one profile

    def seconds(self, arcs: int, solves: int) -> float:
        """About how long one profile and its solves take on two cores. No clock is read."""
        n, large = len(self.label), self.sizes[self.sizes > _SMALL].astype(float)
        inverting = (large**3).sum() / 3e10 + self.entries * 1e-8 + len(large) * (2e-3 + n * 1e-8)
        return inverting + (n + arcs / 8) * (1e-6 + solves * 2e-8) + solves * self.entries / 3e10


class ComponentResolvent:
    """I − SW is block triangular, so a solve runs through the components from upstream down."""

    method = "dense inverse by component"

    def __init__(self, W: sp.csr_array, components: Components, s: np.ndarray) -> None:
        self._order = np.argsort(components.label, kind="stable")
        self._position = np.argsort(self._order)
        rows, label = update_matrix(W, s)[self._order], components.label[self._order]
        M = sp.csr_array((rows.data, self._position[rows.indices], rows.indptr), W.shape)
        ends, large = np.cumsum(components.sizes), components.sizes > _SMALL
        cuts = np.unique(np.r_[0, (ends - components.sizes)[large], ends[large], len(s)])
        self._stages: list[tuple[slice, sp.csr_array, DenseResolvent | _SmallComponents]] = []
        for start, end in pairwise(cuts.tolist()):
            own, inside = slice(start, end), M[start:end, start:end]
            G = (
                DenseResolvent(inside, np.ones(end - start))
                if large[label[start]]
                else _SmallComponents(inside, label[own])
            )
            self._stages.append((own, M[own, :start], G))

    def solve(self, b: np.ndarray) -> np.ndarray:
        x = np.asarray(b[self._order], float)
        for own, upstream, G in self._stages:
            x[own] = G.solve(x[own] + upstream @ x[: own.start])
        return x[self._position]

    def solve_transposed(self, b: np.ndarray) -> np.ndarray:
        x = np.asarray(b[self._order], float)
        for own, upstream, G in reversed(self._stages):
            x[own] = G.solve_transposed(x[own])
            x[: own.start] += upstream.T @ x[own]
        return x[self._position]

    def diagonal(self) -> np.ndarray:
        return np.concatenate([G.diagonal() for *_, G in self._stages])[self._position]


class _SmallComponents:
    """A run of small components. In their order I − M is nearly triangular, and barely fills."""

    def __init__(self, M: sp.csr_array, label: np.ndarray) -> None:
        self._M, self._label, self._factors = M, label, _factor(M)

    def solve(self, b: np.ndarray) -> np.ndarray:
        return self._factors.solve(b) + 0.0  # −0.0 becomes 0.0

    def solve_transposed(self, b: np.ndarray) -> np.ndarray:
        return self._factors.solve(b, "T") + 0.0

    def diagonal(self) -> np.ndarray:
        """Without the arcs between them, one solve serves the j-th member of every component."""
        label, g = self._label, 1 / (1 - self._M.diagonal())
        cyclic = np.flatnonzero(np.bincount(label)[label] > 1)
        if cyclic.size:
            rows = np.arange(len(cyclic))
            member = rows - np.searchsorted(label[cyclic], label[cyclic])
            units = (member[:, None] == np.arange(member.max() + 1)).astype(float)
            apart = within_components(self._M, label)[cyclic][:, cyclic]
            g[cyclic] = _factor(apart).solve(units)[rows, member]
        return g


def _factor(M: sp.csr_array) -> SuperLU:
    """I − M in the order given and with no row exchanges, so the inverse's zeros are exact."""
    A = (sp.eye_array(M.shape[0], format="csr") - M).tocsc()
    A.indices, A.indptr = A.indices.astype(np.intc), A.indptr.astype(np.intc)
    try:
        factors = splu(A, "NATURAL", 0, relax=1, panel_size=1, options={"SymmetricMode": True})
        pivots = factors.U.diagonal()
    except RuntimeError:  # a pivot is exactly zero
        pivots = np.zeros(1)
    require_positive(pivots)
    return factors
