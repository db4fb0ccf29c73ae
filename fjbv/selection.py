"""Choosing several sources whose reach overlaps least."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from fjbv.errors import InputError, show
from fjbv.inputs.values import positions, profile_values, susceptibilities, whole_number
from fjbv.network import as_network
from fjbv.ranking import best
from fjbv.resolvent import Solver, choose_solver
from fjbv.runtime.memory import require_memory
from fjbv.runtime.progress import progress_bar
from fjbv.solvers.reachability import closed_classes, pooled

_SATURATED = 1e-12  # an opinion this close to 1 is 1


def select_sources(
    graph: Any,
    susceptibility: Any,
    k: int,
    weight: Hashable | None = "weight",
    *,
    candidates: Iterable[Hashable] | None = None,
    method: str = "auto",
    tolerance: float = 1e-3,
    seed: int = 0,
) -> pd.DataFrame:
    """Greedily choose ``k`` nodes to pin at 1 so that the sum of all settled opinions is large.

    Every other node starts at 0, and an arc u → v means that u influences v. With u the present
    response and G the resolvent of the nodes not yet pinned, pinning c gains
    (1 − u[c]) · (column sum c of G) / G[c, c]. Each step takes the largest gain, or of tied ones
    the first in node order. The total is at least 1 − 1/e of the best that any k candidates give.

    Parameters
    ----------
    susceptibility
        As for :func:`scores`, or a DataFrame of profiles to maximise the mean over them.
    candidates
        The nodes that may be chosen. By default, all.
    method, tolerance, seed
        As for :func:`scores`. An estimate affects which node is picked; its gain is still solved.

    Returns
    -------
    DataFrame
        By node, in order of choice: each pick's ``gain`` and the running ``total``, which counts
        the pinned nodes' own opinions. ``attrs`` holds ``method`` and ``exact``.

    Raises
    ------
    InputError
        For unknown candidates, fewer candidates than ``k``, or a bad graph or susceptibility.

    Examples
    --------
    >>> import networkx as nx
    >>> select_sources(nx.DiGraph([("a", "b"), ("b", "c"), ("d", "e")]), 0.5, 2)
          gain  total
    node
    a     1.75   1.75
    d     1.50   3.25
    """
    network, k = as_network(graph, weight), whole_number(k, "k")
    if isinstance(susceptibility, pd.DataFrame):
        profiles = list(profile_values(network, susceptibility).values())
    else:
        profiles = [susceptibilities(network, susceptibility)]
    if candidates is None:
        free = np.arange(network.n_nodes)
    elif isinstance(candidates, str) or not np.iterable(candidates):
        raise InputError(f"candidates must be a collection of nodes, not {show(candidates)}")
    else:
        free = np.unique(positions(network, candidates, "candidates"))
    if k > len(free):
        raise InputError(f"cannot choose k={k:,} sources from {len(free):,} candidates")
    require_memory(
        16.0 * k * network.n_nodes * len(profiles),
        f"Choosing {k:,} sources among {network.n_nodes:,} nodes",
        "Choose fewer sources, or use fewer profiles.",
    )

    solver = choose_solver(
        network, method, tolerance, seed, profiles=len(profiles), solves=2 * k + 1
    )
    states = [_Pinning(solver, s, k) for s in progress_bar(profiles, len(profiles), "profiles")]
    picks, gains = [], np.zeros(k)
    for step in progress_bar(range(k), k, "sources"):
        place = best(np.sum([state.gains()[free] for state in states], axis=0))
        picks.append(free[place])
        gains[step] = np.mean([state.pin(free[place]) for state in states])
        free = np.delete(free, place)
    table = pd.DataFrame({"gain": gains, "total": gains.cumsum()}, index=network.nodes.take(picks))
    table.attrs = {"method": states[0].G.method, "exact": solver.exact}
    return table


class _Pinning:
    """One profile's response to the sources so far, and G less one rank-one term for each."""

    def __init__(self, solver: Solver, s: np.ndarray, k: int) -> None:
        n = len(s)
        self.classes = closed_classes(solver.W, s)
        self.G = solver(np.where(self.classes >= 0, 0, s))
        self.column_sums, self.diagonal = self.G.solve_transposed(np.ones(n)), self.G.diagonal()
        self.lacking = np.ones(n)  # 1 − u
        self.columns, self.rows, self.terms = np.empty((k, n)), np.empty((k, n)), 0

    def gains(self) -> np.ndarray:
        # A node that is not pinned has a diagonal entry of at least 1; a pinned one lacks nothing.
        return self.lacking * pooled(self.column_sums / np.maximum(self.diagonal, 1), self.classes)

    def pin(self, a: int) -> float:
        """Pin the node at position ``a`` and return the gain."""
        if not self.lacking[a] and self.classes[a] >= 0:
            return 0.0
        columns, rows = self.columns[: self.terms], self.rows[: self.terms]
        unit = np.zeros(len(self.lacking))
        unit[self.classes == self.classes[a] if self.classes[a] >= 0 else a] = 1
        column = self.G.solve(unit) - (rows @ unit) @ columns
        column /= column[a]
        if self.classes[a] < 0:  # a closed class is held fixed already, so G stays as it is
            row = self.G.solve_transposed(unit) - columns[:, a] @ rows
            self.columns[self.terms], self.rows[self.terms] = column, row
            self.terms += 1
            self.diagonal -= column * row
            self.column_sums -= column.sum() * row
        rise = self.lacking[a] * column
        self.lacking -= rise
        self.lacking[self.lacking < _SATURATED] = 0
        return float(rise.sum())
