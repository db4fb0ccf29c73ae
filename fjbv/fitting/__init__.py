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

import os
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from fjbv.errors import InputError, show
from fjbv.files.node_files import read_answers
from fjbv.fitting.result import Fit
from fjbv.inputs.answers import Answers, Coding, checked_answers
from fjbv.inputs.arcs import is_number
from fjbv.network import Network, as_network


def fit(
    graph: Any,
    answers: pd.DataFrame,
    weight: Hashable | None = "weight",
    *,
    self_weight: float | Literal["fit"] = 0.0,
    answer_reliability: float | None = None,
    rounds: Any = None,
    missing: Any = None,
    scale: Any = None,
    respondent: Hashable | None = None,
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
    coding = Coding(rounds, missing, scale, respondent)
    return fit_survey(graph, answers, coding, self_weight, answer_reliability, weight).fit


@dataclass
class Survey:
    """A fit with what a decision needs beside it. ``notes`` say what was read."""

    network: Network
    fit: Fit
    answers: Answers
    notes: list[str]

    def opinions(self) -> tuple[pd.Series | pd.DataFrame, str]:
        """Everyone's first answers, by topic if there are several, and a sentence that says so."""
        long = pd.DataFrame(self.answers._asdict())
        table = long.groupby(["person", "topic"])["opinion"].first().unstack()
        table = table.reindex(range(self.network.n_nodes)).set_axis(self.network.nodes)
        table = table.fillna(table.mean())
        return table.squeeze(axis=1), "Opinions start from each person's first answer."


def fit_survey(
    graph: Any,
    answers: Any,
    coding: Coding,
    self_weight: Any = 0.0,
    answer_reliability: Any = None,
    weight: Hashable | None = "weight",
) -> Survey:
    """What :func:`fit` does, for the commands and the report."""
    w = None if isinstance(self_weight, str) and self_weight == "fit" else self_weight
    if self_weight is None or not (w is None or (_is_real(w) and 0 <= w < 1)):
        raise InputError(
            f"self_weight must be at least 0 and below 1, or 'fit', not {show(self_weight)}"
        )
    share = answer_reliability
    if not (share is None or (_is_real(share) and 0 < share <= 1)):
        raise InputError(f"answer_reliability must be above 0 and at most 1, not {show(share)}")
    network, notes = as_network(graph, weight), list[str]()
    if isinstance(answers, str | os.PathLike):
        answers = read_answers(answers, network.nodes, coding.encoding, notes, coding.decimal)
    given, rounds = checked_answers(network, answers)
    notes.insert(0, f"{len(given.person):,} answers from {len(set(given.person)):,} nodes")
    result = Fit([network], given, rounds, w and float(w), share and float(share))
    return Survey(network, result, given, notes)


def _is_real(value: Any) -> bool:
    return is_number(value) and not isinstance(value, bool | np.bool_)
