"""Choose a solver for a network's resolvent G = (I − SW)⁻¹."""

from typing import Protocol

import numpy as np

from fjbv.network import Network
from fjbv.solvers.exact import Plan


class Resolvent(Protocol):
    """Products with G and Gᵀ, for a vector or the columns of a matrix, and the diagonal of G."""

    method: str

    def solve(self, b: np.ndarray) -> np.ndarray: ...

    def solve_transposed(self, b: np.ndarray) -> np.ndarray: ...

    def diagonal(self) -> np.ndarray: ...


def plan_of(network: Network) -> Plan:
    """The exact solver's analysis of the graph, made once per network."""
    if "plan" not in network._cache:
        network._cache["plan"] = Plan(network._W)
    return network._cache["plan"]


def resolvent(network: Network, s: np.ndarray, method: str = "auto") -> Resolvent:
    """G for validated susceptibilities under which no class is closed."""
    return plan_of(network).factor(s)
