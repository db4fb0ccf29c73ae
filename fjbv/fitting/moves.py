"""Answers become moves: how far each person went from their first answer, and what pulled them."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

FENCE = 1.5
"""An answer is wild this many central ranges beyond its topic's central range (10% to 90%)."""

GROUP = 20
"""A connected component of this many people, such as a class, may have news of its own."""

_RANGE_IN_DEVIATIONS = 2.563  # of a normal distribution
_NEGLIGIBLE = 0.1


class Moves(NamedTuple):
    """One entry for each later answer of a person who gave a first one and heard a neighbour.

    ``moved``, ``heard``, ``latest`` and ``crowd`` are the answer, and from the round before it
    the neighbours' mean, the person's own answer and the median of their connected component.
    Each is measured from the person's first answer, in units of the topic's spread.
    """

    answer: np.ndarray  # its position among the answers
    person: np.ndarray
    topic: np.ndarray
    step: np.ndarray
    group: np.ndarray  # the connected component, or −1 for all that are smaller than GROUP
    first: np.ndarray  # the first answer itself
    moved: np.ndarray
    heard: np.ndarray
    latest: np.ndarray  # NaN if the person skipped that round
    crowd: np.ndarray
    silent: np.ndarray  # the share of attention that goes to neighbours who did not answer
    unheard: np.ndarray  # the variance, up to a factor, that they add to `heard`
    squares: np.ndarray  # the sum of the squared weights in `heard`
    overlap: np.ndarray  # the sum of their products with those of all moves of the wave
    loop: np.ndarray  # the weight of the person's own answer in `heard`
    wild: np.ndarray  # whether a wild answer enters the move

    def where(self, keep: np.ndarray) -> Self:
        """The moves that a mask selects."""
        return type(self)(*(column[keep] for column in self))

    def series(self) -> np.ndarray:
        """Number each person's topics, running on through all people."""
        return np.cumsum(_opens(self.person, self.topic)) - 1

    def several_topics(self) -> bool:
        """Whether enough people answered on several topics to compare one topic with another."""
        return int(self.series()[-1]) + 1 >= 1.25 * len(np.unique(self.person))

    def filled(self) -> Self:
        """The moves if silent neighbours were heard after all, at the crowd's opinion."""
        return self._replace(
            heard=self.heard + self.silent * (self.crowd - self.heard),
            squares=self.squares * (1 - self.silent) ** 2,
            overlap=self.overlap * (1 - self.silent) ** 2,
            loop=self.loop * (1 - self.silent),
        )

    def pull(self, self_weight: float) -> np.ndarray:
        """The move that the model expects of a person with s = 1."""
        return self.heard + self_weight * (self.latest - self.heard) if self_weight else self.heard


def find_moves(
    W: sp.csr_array | Sequence[sp.csr_array],
    person: np.ndarray,
    topic: np.ndarray,
    step: np.ndarray,
    opinion: np.ndarray,
) -> Moves:
    """The moves in answers that are sorted by person, topic and step.

    ``W`` serves every step, or ``W[t]`` carries the answers of step t. A neighbour's weight goes
    to the other neighbours in a round that they did not answer.
    """
    by_step = W if isinstance(W, Sequence) else [W]
    ties = sp.hstack(by_step, format="csr")
    speaker = person + ties.shape[0] * np.minimum(step, len(by_step) - 1)  # a column of `ties`
    wave = topic * (step.max() + 1) + step
    value, excess = standardise(topic, wave, opinion)
    opens = _opens(person, topic)
    first = np.flatnonzero(opens)[np.cumsum(opens) - 1]
    later = np.flatnonzero((step > 0) & (step[first] == 0))

    shape = ties.shape[0], wave.max() + 1

    def from_neighbours(values: np.ndarray, weights: sp.csr_array = ties) -> np.ndarray:
        sums = weights @ sp.csr_array((values, (speaker, wave)), (ties.shape[1], shape[1]))
        sums.sort_indices()
        return sums[person[later], wave[later] - 1] if len(later) else np.empty(0)

    share = from_neighbours(np.ones(len(value)))
    later, share = later[share > 0], share[share > 0]
    who, first, follows = person[later], first[later], step[later - 1] == step[later] - 1
    component = connected_components(sum(by_step), directed=False)[1].astype(np.int64)
    group = np.where(np.bincount(component)[component] >= GROUP, component, -1)
    component *= wave.max() + 1
    medians = pd.Series(value).groupby(component[person] + wave).median()
    doubt = excess[later] + excess[first] + follows * excess[later - 1]
    silent = np.where(share < 1 - 1e-9, 1 - share, 0)
    listener = np.minimum(step[later], len(by_step)) - 1, who
    attention = (ties.T @ sp.csr_array((1 / share, (who, wave[later] - 1)), shape)).tocsr()
    attention.sort_indices()
    return Moves(
        answer=later,
        person=who,
        topic=topic[later],
        step=step[later],
        group=group[who],
        first=value[first],
        moved=value[later] - value[first],
        heard=from_neighbours(value) / share - value[first],
        latest=np.where(follows, value[later - 1] - value[first], np.nan),
        crowd=medians.reindex(component[who] + wave[later] - 1).to_numpy() - value[first],
        silent=silent,
        unheard=silent / share * np.array([w.power(2).sum(axis=1) for w in by_step])[listener],
        squares=from_neighbours(np.ones(len(value)), ties.power(2)) / share**2,
        overlap=from_neighbours(attention[speaker, wave]) / share,
        loop=follows * np.array([w.diagonal() for w in by_step])[listener] / share,
        wild=doubt + from_neighbours(excess) / share > _NEGLIGIBLE,
    )


def _opens(person: np.ndarray, topic: np.ndarray) -> np.ndarray:
    return (np.diff(person, prepend=-1) != 0) | (np.diff(topic, prepend=-1) != 0)


def _tenth(values: pd.Series) -> float:
    """The answer nearest the 10th percentile. The versions of pandas break its ties differently."""
    return float(np.quantile(values.to_numpy(), 0.1, method="nearest"))


def standardise(
    topic: np.ndarray, wave: np.ndarray, opinion: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each answer in its topic's units, and how far it lies beyond the topic's fences.

    The central range spans those of all the rounds. If it is a single value, the full range
    takes its place.
    """
    rounds, topics = pd.Series(opinion).groupby(wave), pd.Series(opinion).groupby(topic)
    owner = pd.Series(topic).groupby(wave).first()
    low = rounds.agg(_tenth).groupby(owner).min()
    high = -pd.Series(-opinion).groupby(wave).agg(_tenth).groupby(owner).min()
    low, high = low.where(low < high, topics.min()), high.where(low < high, topics.max())
    centre = ((low + high) / 2).reindex(topic).to_numpy()
    width = (high - low).where(low < high, 1).reindex(topic).to_numpy()
    value = (opinion - centre) / width * _RANGE_IN_DEVIATIONS
    return value, np.maximum(np.abs(value) - (0.5 + FENCE) * _RANGE_IN_DEVIATIONS, 0)
