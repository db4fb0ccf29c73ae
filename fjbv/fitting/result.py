"""What ``fit`` returns."""

import textwrap
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fjbv.errors import InputError, show_some
from fjbv.fitting.held_out import compare, folds, rival_forecasts
from fjbv.fitting.moves import Moves, find_moves
from fjbv.fitting.noise import least_squares, least_squares_self_weight
from fjbv.fitting.pooling import Posterior, pool
from fjbv.inputs.answers import Answers
from fjbv.inputs.values import whole_number
from fjbv.network import Network, influence
from fjbv.runtime.memory import require_memory

_ROUNDING = 1e-6  # of a topic's spread


class Fit:
    """What :func:`fit` returns. Its printed form says how far to trust it.

    A person with no usable answer, or with no incoming arc, gets the population's values.

    Attributes
    ----------
    susceptibility
        A Series by node, for every other call. With a self-weight w it is s(1 − w)/(1 − sw),
        with which the plain model settles in the same place.
    pooled
        The same for the population's mean s.
    self_weight
        The w, given or fitted. :func:`forecast` takes it beside ``susceptibility``.
    spread
        The standard deviation τ of s between people.
    people_differ
        Whether the answers reject one s for all, at the 1% level.
    reliability
        The share of the differences between people that the estimates capture, from 0 to 1.
    """

    def __init__(
        self,
        networks: list[Network],
        answers: Answers,
        rounds: list[Any],
        self_weight: float | None,
    ) -> None:
        (network,) = networks
        self._nodes, self._W = network.nodes, influence(network)
        self._answers, self._rounds, self._option = answers, rounds, self_weight
        self._moves = find_moves(self._W, *answers)
        found = _estimate(self._moves, network.n_nodes, self_weight)
        self._used, self._posterior, self._mean = found.used, found.posterior, found.s[-1]
        self.self_weight = found.self_weight
        settled = _settled(found.s, self.self_weight)
        self.susceptibility = pd.Series(settled[:-1], self._nodes, name="susceptibility")
        self.pooled = float(settled[-1])
        self.spread = self._posterior.spread
        self.people_differ = self._posterior.people_differ
        self.reliability = self._posterior.reliability

    @cached_property
    def interval(self) -> pd.DataFrame:
        """Each ``susceptibility``'s 95% interval, in the columns ``low`` and ``high``.

        The rate holds over all people together. It is lower for those far from the rest.
        """
        low, high = (_quantile(self._posterior, level)[:-1] for level in (0.025, 0.975))
        s = self.susceptibility
        return pd.DataFrame({"low": np.minimum(low, s), "high": np.maximum(high, s)})

    def profiles(self, count: int = 12, *, seed: int = 0) -> pd.DataFrame:
        """Draws of everyone's ``susceptibility``, in the form of :func:`draw_profiles`.

        After :func:`sweep`, the *rank* intervals of :func:`rank_confidence` carry the fit's
        uncertainty; use 100 profiles or more. Its interval of the mean score does not: that one
        shrinks to nothing as ``count`` grows.
        """
        count, seed = whole_number(count, "count", 1), whole_number(seed, "seed")
        n, known = len(self._nodes), self._posterior
        require_memory(8.0 * n * count, f"{count:,} profiles of {n:,} nodes", "Ask for fewer.")
        draws = np.empty((n, count))
        for j, stream in enumerate(np.random.default_rng(seed).spawn(count)):
            scenario = known.scenarios[stream.choice(len(known.scenarios), p=known.probability)]
            draws[:, j] = _settled(scenario.draw(stream)[:-1], scenario.self_weight)
        return pd.DataFrame(draws, self._nodes, pd.RangeIndex(count, name="profile"), copy=False)

    @cached_property
    def validation(self) -> pd.DataFrame:
        """How well the fit and three rivals forecast held-out answers from the round before.

        Everything is fitted again without those answers: whole topics if people have several,
        else the last round, else people. ``attrs["held_out"]`` says which. ``error`` is the root
        mean square, in units of the topic's spread, without wild answers. ``excess`` is a rule's
        error less the fit's, and ``low`` and ``high`` are its 95% interval over people. The
        table has no rows if there are too few answers to hold any out.
        """
        held_out, masks = folds(self._used, *self._answers[:3], self._option)
        scored, errors = self._moves.where(np.isin(self._moves.answer, self._used.answer)), []
        for hidden in masks:
            kept = find_moves(self._W, *(column[~hidden] for column in self._answers))
            try:
                found = _estimate(kept, len(self._nodes), self._option)
            except InputError:  # the rest cannot be fitted
                continue
            test = scored.where(hidden[scored.answer])
            test = test.filled() if found.filled else test
            rules = {"fit": found.s[test.person] * test.pull(found.self_weight)}
            rules |= rival_forecasts(found.used, test, self._option)
            errors.append(pd.DataFrame(rules, test.person).sub(test.moved, axis=0))
        table = compare(errors)
        table.attrs["held_out"] = held_out if len(table) else None
        return table

    def __repr__(self) -> str:
        parts = [self._describe_data(), self._describe_people(), self._describe_forecasts()]
        text = "\n\n".join(textwrap.fill(part, 78) for part in parts)
        if len(self.validation):
            table = self.validation.rename_axis(None).to_string(float_format="{:z.3f}".format)
            text += "\n\n" + table
        return text

    def _describe_data(self) -> str:
        topics, informed = self._answers.topic.max() + 1, len(np.unique(self._used.person))
        text = (
            f"Susceptibilities from {len(self._answers.opinion):,} answers on {topics:,} "
            f"topic{'s' * int(topics > 1)}, in rounds {show_some(self._rounds, 6)}. "
        )
        if wild := self._moves.wild.sum() * (not self._used.wild.any()):
            text += f"Moves set aside for a wild answer: {wild:,} of {len(self._moves.wild):,}. "
        ends = self._mean + np.array([-1, 1]) * self._posterior.margin
        low, high = _settled(ends.clip(0, 1), self.self_weight)
        text += f"Pooled susceptibility: {self.pooled:.2f} (95% interval {low:.2f} to {high:.2f})"
        if self._option != 0:
            text += f", allowing for a self-weight of {self.self_weight:.2f}"
        if rest := len(self._nodes) - informed:
            text += (
                f". It stands in for people with no usable move: {rest:,} of {len(self._nodes):,}"
            )
        return text + "."

    def _describe_people(self) -> str:
        question = "Can these data tell people apart? "
        if np.bincount(self._used.person).max() == 1:
            return question + (
                "No. With one move each, a lasting difference looks the same as an accident. Add "
                "topics or rounds before you compare people."
            )
        if not self.people_differ:
            return question + (
                "No. One susceptibility for all explains the answers, so do not rank people by "
                "their estimates."
            )
        verdict = "Yes" if self.reliability >= 0.7 else "Only roughly"
        verdict = "Barely" if self.reliability < 0.5 else verdict
        caveat = (
            "" if self._used.several_topics() else " On another topic they may differ otherwise."
        )
        return question + (
            f"{verdict}. People differ, with a standard deviation of {self.spread:.2f}, and the "
            f"estimates capture {self.reliability:.0%} of that variance.{caveat}"
        )

    def _describe_forecasts(self) -> str:
        question, rivals = "Does the fit beat simple rivals? ", self.validation.iloc[1:]
        if rivals.empty:
            return question + "Unknown: there are too few answers to hold any out."
        wins, losses = rivals["low"] > _ROUNDING, rivals["high"] < -_ROUNDING
        outcomes = {"beats": wins, "is level with": ~wins & ~losses, "loses to": losses}
        clauses = [
            f"{verb} {' and '.join(map(repr, rivals.index[which]))}"
            for verb, which in outcomes.items()
            if which.any()
        ]
        return question + (
            f"On held-out {self.validation.attrs['held_out']} it {'; it '.join(clauses)}. Errors "
            "are in units of a topic's spread, and the excess over the fit has a 95% interval."
        )


def _settled(s: Any, self_weight: Any) -> Any:
    """The s′ with which the plain model settles where s does under this self-weight."""
    return s * (1 - self_weight) / (1 - s * self_weight)


def _usable(moves: Moves, self_weight: float | None) -> Moves:
    """The moves whose pull is known and is not zero."""
    pulled = np.abs(moves.heard) > 1e-9
    if self_weight == 0:
        return moves.where(pulled)
    return moves.where(~np.isnan(moves.latest) & (pulled | (moves.latest != 0)))


class _Estimate(NamedTuple):
    used: Moves
    filled: bool
    posterior: Posterior
    s: np.ndarray  # everyone's, and then μ
    self_weight: float


def _silence_conceals(moves: Moves, self_weight: float | None) -> bool:
    """Whether neighbours with no recorded answer seem to have been heard all the same.

    In an experiment they show nothing, but in a survey they still talk.
    """
    tame = _usable(moves.where(~moves.wild), self_weight)
    w = least_squares_self_weight(tame) if self_weight is None else self_weight
    unheard, heard = (np.square(least_squares(each, w)[1]).sum() for each in (tame, tame.filled()))
    return bool(heard < 0.99 * unheard - _ROUNDING)


def _estimate(moves: Moves, people: int, self_weight: float | None) -> _Estimate:
    filled = _silence_conceals(moves, self_weight)
    moves = _usable(moves.filled() if filled else moves, self_weight)
    if not (~moves.wild).any():
        raise InputError(
            "these answers say nothing of susceptibility: that takes a person who answers in the "
            "first round and a later one, and who hears a different opinion along an incoming arc"
        )
    if self_weight is None and not moves.latest[~moves.wild].any():
        raise InputError(
            "a self-weight can be fitted only if someone changes their answer and then answers "
            "again, which takes three rounds; give self_weight a number"
        )
    w = least_squares_self_weight(moves) if self_weight is None else self_weight
    own, residual = least_squares(moves, w)
    exact = max(np.abs(residual).max(), np.abs(own - own.clip(0, 1)).max()) < _ROUNDING
    used = moves if exact else moves.where(~moves.wild)
    posterior = pool(used, people, w if exact else self_weight)
    s = posterior.probability @ np.array([each.estimate() for each in posterior.scenarios])
    if exact:  # there is no noise to shrink away
        s[moves.person] = own
    elif self_weight is None:
        w = float(posterior.probability @ [each.self_weight for each in posterior.scenarios])
    return _Estimate(used, filled, posterior, s.clip(0, 1), float(w))


def _quantile(posterior: Posterior, level: float) -> np.ndarray:
    """Each person's quantile of s′, by bisection. It is exactly 0 or 1 at the ends."""
    low, high = (
        np.zeros_like(posterior.scenarios[0].mean),
        np.ones_like(posterior.scenarios[0].mean),
    )
    for _ in range(24):
        middle = (low + high) / 2
        chances = [
            each.below(middle / (1 - each.self_weight * (1 - middle)))
            for each in posterior.scenarios
        ]
        short = posterior.probability @ np.array(chances) < level
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return low if level < 0.5 else high
