"""Simulated panel surveys whose truth is known. This shares no code with fjbv."""

from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp

NAMED = 4
_ALIKE = 0.39  # the preference for likeness at which tied opinions correlate at 0.5
_CLIQUE, _CLASS = 5, 25


def survey(
    seed: int,
    people: int = 300,
    waves: int = 3,
    questions: int = 1,
    s: Any = 0.0,
    reliability: float = 0.7,
    *,
    shock: float = 0.3,
    homophily: bool = False,
    trend: float = 0.0,
    news: float = 0.0,
    points: int = 0,
    trouble: str = "",
) -> tuple[Any, pd.DataFrame]:
    """The reported ties, as a matrix or one for each wave, and a long table of answers.

    Everyone names four others. First opinions have variance 1, and each wave adds a private
    ``shock``, a ``trend`` for all, and ``news`` that draws everyone that share of the way to the
    middle. Every answer has an error that gives the first wave this ``reliability``. ``points``
    rounds the answers to a scale. ``trouble`` names one assumption to break.
    """
    random, shape = np.random.default_rng([seed, people]), (people, questions)
    first = random.normal(size=shape)
    W = _cliques(people) if trouble == "news in cliques" else _ties(random, first, homophily)
    if trouble == "news in classes":
        classes = np.split(first, people // _CLASS)
        W = sp.csr_array(sp.block_diag([_ties(random, each, homophily) for each in classes]))
    sharing = {"news in cliques": _CLIQUE, "news in classes": _CLASS}.get(trouble)
    s, ties = np.reshape(s, (-1, 1)), [W]
    anchor, path = first, [first]
    if trouble == "equilibrium":
        for _ in range(50):
            path = [s * (W @ path[0]) + (1 - s) * first]
    for wave in range(1, waves):
        change = shock * random.normal(size=shape)
        if sharing:
            change += 0.5 * random.normal(size=shape)[np.arange(people) // sharing]
        opinion = (1 - news) * (s * (ties[-1] @ path[-1]) + (1 - s) * anchor) + trend * wave
        path.append(opinion + change)
        if sharing or trouble in ("new friends", "last ties only"):  # the change lasts
            anchor = anchor + change
        if trouble in ("new friends", "last ties only"):
            ties.append(_ties(random, path[-1], homophily))

    size = (waves, *shape)
    heavy = trouble == "heavy tails"
    error = random.standard_t(3, size) / np.sqrt(3) if heavy else random.normal(size=size)
    error *= np.sqrt(1 / reliability - 1) * path[0].std()
    if trouble == "noisier first wave":
        error[1:] /= 2
    said = np.array(path) + error
    if points:
        said = np.round(said * np.sqrt(reliability) * points / 5 + (points + 1) / 2).clip(1, points)
    index = pd.MultiIndex.from_product(map(range, size), names=["round", "node", "topic"])
    answers = pd.Series(said.ravel(), index, name="opinion").reset_index()

    if trouble == "new friends":
        return [each.T for each in ties], answers
    if trouble == "irrelevant ties":
        ties = [_ties(random, first, homophily=False)]
    if trouble == "missing ties":
        W.data[random.random(W.nnz) < 0.5] = 0
    return (ties[-1] if trouble == "reversed ties" else ties[-1].T), answers


def _ties(random: np.random.Generator, opinions: np.ndarray, homophily: bool) -> sp.csr_array:
    """W. With ``homophily``, people are likelier to name those who agree on the first question."""
    n = len(opinions)
    distance = -random.gumbel(size=(n, n))
    if homophily:
        distance += _ALIKE * (opinions[:, 0] - opinions[:, :1]) ** 2
    np.fill_diagonal(distance, np.inf)
    named = np.argpartition(distance, NAMED, axis=1)[:, :NAMED]
    starts = np.arange(0, named.size + 1, NAMED)
    return sp.csr_array((np.full(named.size, 1 / NAMED), np.sort(named).ravel(), starts), (n, n))


def _cliques(n: int) -> sp.csr_array:
    clique = (1 - np.eye(_CLIQUE)) / (_CLIQUE - 1)
    return sp.csr_array(sp.block_diag([clique] * (n // _CLIQUE)))
