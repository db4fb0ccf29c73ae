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

from fjbv.files.node_files import FIT_COLUMNS, FIT_FORMAT
from fjbv.fitting.result import Fit
from fjbv.inputs.answers import Panel
from fjbv.inputs.coding import Coding
from fjbv.inputs.options import count
from fjbv.inputs.values import share
from fjbv.network import Network
from fjbv.surveys import filled, read_answers


def fit(
    graph: Any,
    answers: pd.DataFrame | str | os.PathLike[str],
    weight: Hashable | None = "weight",
    *,
    self_weight: float | Literal["fit"] = 0.0,
    answer_reliability: float | None = None,
    rounds: Any = None,
    missing: Any = None,
    scale: Any = None,
    respondent: Hashable | None = None,
) -> Fit:
    """Test rounds of answers for influence, and estimate each person's susceptibility.

    An arc u → v means that u influences v. Print the result to see how far to trust it.

    Parameters
    ----------
    graph
        One graph for all rounds, or one for each wave: a list of graphs or paths, or a dict of
        them by round. A round's answers act on the next round through that round's ties, so the
        last round needs no graph.
    answers
        A DataFrame or the path of a file. It has the columns ``node``, ``round``, ``opinion`` and
        optionally ``topic``; or ``node`` (or the nodes as its index), optionally ``topic``, and
        one column for each round. Rounds are consecutive steps, and a topic's first is v⁰. Answers
        may be missing, and each topic may have its own scale. A respondent who is not in the graph
        is kept, as a node with no arcs of the result's ``network``.
    self_weight
        The w of v ← S(wv + (1 − w)Wv) + (I − S)v⁰: a number from 0 up to 1, or ``"fit"`` to
        estimate one w for everyone, which takes three rounds.
    answer_reliability
        The share of an answer's variance that is opinion and not error, above 0 and at most 1.
        With it the susceptibilities are corrected for error and for change that reaches everyone.
        Without it they take the answers as exact, and tend to be too high.
    rounds
        The columns of one question's answers in order, as ``["w1", "w2"]`` or ``"w*"``. For several
        questions, a list of such lists or patterns, or a mapping from each topic to its columns.
        If the table has a column ``round``, these are its values.
    missing
        The codes that mean no answer, as ``[-99, "refused"]``. ``[]`` says that there are none.
    scale
        Answers given in words, from lowest to highest. They count as 1, 2, 3 and so on.
    respondent
        The column that says who answered, where its name is not a usual one such as ``id``.

    Returns
    -------
    Fit
        The verdict on influence, and the susceptibilities with their uncertainty.

    Raises
    ------
    InputError
        If most ids are not nodes, rows repeat, the rounds cannot be told from other columns, or
        the answers say nothing of any s.

    Warns
    -----
    NoInfluenceWarning
        If the answers give no evidence of influence.
    ReadingWarning
        Of respondents with no ties, and of answers or columns that may mean something else.

    References
    ----------
    The book's chapter "Measuring influence in a survey". The paper has no fit.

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

    networks: list[Network]
    fit: Fit
    panel: Panel
    coding: Coding
    notes: list[str]

    @property
    def network(self) -> Network:
        """The latest wave's network, with the respondents who have no ties."""
        return self.networks[-1]

    def opinions(self) -> tuple[pd.Series | pd.DataFrame, str]:
        """Everyone's first answers, by topic if there are several, and a sentence that says so.

        They are the fit's own v⁰. Later answers hold some influence already, which a run of the
        model from them would count twice.
        """
        long = pd.DataFrame(self.panel.answers._asdict())
        first = long.drop_duplicates(["person", "topic"])
        table = first.pivot(index="person", columns="topic", values="opinion")
        table = table.reindex(range(self.network.n_nodes)).set_axis(self.network.nodes)
        table, remarks = filled(table.set_axis(self.panel.topics, axis=1), self.coding)
        if late := first.loc[first["step"] > 0, "person"].nunique():
            remarks.insert(0, f"the earliest answer of {count(late, 'node')} who missed that round")
        text = "Opinions start from the first round's answers" + ", with " * bool(remarks)
        opinions = table if table.shape[1] > 1 else table.iloc[:, 0].rename("opinion")
        return opinions, f"{text}{' and '.join(remarks)}."

    def table(self) -> pd.DataFrame:
        """The fit as it is saved, with all that the other commands need of it."""
        fit = self.fit
        table = pd.concat([fit.susceptibility, fit.interval], axis=1)
        verdicts = int(fit.influence.found), int(fit.influence.found and fit.people_differ)
        values = fit.self_weight, *verdicts, fit.answer_reliability or np.nan, FIT_FORMAT
        return table.assign(**dict(zip(FIT_COLUMNS, values, strict=True)))


def fit_survey(
    graph: Any,
    answers: Any,
    coding: Coding,
    self_weight: Any = 0.0,
    answer_reliability: Any = None,
    weight: Hashable | None = "weight",
) -> Survey:
    """What :func:`fit` does, for the commands and the report."""
    fitted = isinstance(self_weight, str) and self_weight == "fit"
    w = None if fitted else share(self_weight, "self_weight", ", or 'fit'")
    if answer_reliability is not None:
        answer_reliability = share(answer_reliability, "answer_reliability")
    networks, panel, notes = read_answers(graph, answers, coding, weight)
    result = Fit(networks, panel.answers, panel.rounds, w, answer_reliability)
    return Survey(networks, result, panel, coding, notes)
