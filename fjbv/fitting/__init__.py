"""Susceptibilities from people's answers.

Subtract v⁰ from both sides of the update, and each later answer is a regression on one number:

    v(t + 1) − v⁰ = s · (W v(t) − v⁰) + noise
        the move          the pull

People give few answers, so their s are taken as draws from one population with mean μ and
deviation τ. If a person's own least squares gives b with precision q, their estimate is

    μ + λ (b − μ),   λ = τ²q / (1 + τ²q),

clipped to [0, 1] and averaged over what the data leave open of μ and τ.

``moves`` forms the regression, ``noise`` gives q, ``pooling`` the population, and ``held_out`` the
rivals.
"""

from collections.abc import Hashable
from typing import Any, Literal

import pandas as pd

from fjbv.errors import InputError, show
from fjbv.fitting.result import Fit
from fjbv.inputs.answers import checked_answers
from fjbv.inputs.arcs import is_number
from fjbv.network import as_network


def fit(
    graph: Any,
    answers: pd.DataFrame,
    weight: Hashable | None = "weight",
    *,
    self_weight: float | Literal["fit"] = 0.0,
) -> Fit:
    """Estimate each person's susceptibility from two or more rounds of answers.

    An arc u → v means that u influences v. Print the result to see how far to trust it.

    Parameters
    ----------
    answers
        A table with the columns ``node``, ``round``, ``opinion`` and optionally ``topic``; or a
        wide one with ``node`` (or the nodes as its index), optionally ``topic``, and one column
        for each round. Rounds are consecutive steps, and a topic's first is v⁰. Answers may be
        missing, and each topic may have its own scale.
    self_weight
        The w of v ← S(wv + (1 − w)Wv) + (I − S)v⁰: a number from 0 up to 1, or ``"fit"`` to
        estimate one w for everyone, which takes three rounds.

    Raises
    ------
    InputError
        For unknown nodes, repeated rows, a single round, or answers that say nothing of any s.

    Examples
    --------
    >>> import networkx as nx
    >>> answers = pd.DataFrame({1: [0, 8], 2: [2, 4], 3: [1, 5]}, index=["a", "b"])
    >>> fit(nx.Graph([("a", "b")]), answers).susceptibility.round(6).to_dict()
    {'a': 0.25, 'b': 0.5}
    """
    network = as_network(graph, weight)
    if isinstance(self_weight, str) and self_weight == "fit":
        return Fit([network], *checked_answers(network, answers), None)
    if (
        isinstance(self_weight, bool)
        or not is_number(self_weight)
        or not 0 <= float(self_weight) < 1
    ):
        raise InputError(
            f"self_weight must be at least 0 and below 1, or 'fit', not {show(self_weight)}"
        )
    return Fit([network], *checked_answers(network, answers), float(self_weight))
