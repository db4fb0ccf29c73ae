"""Rival rules for a person's next answer, and the made-up networks and people of the controls."""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from fjbv.book.experiments.regression import Regression
from fjbv.datasets.experiments import Experiment
from fjbv.fitting.moves import find_moves
from fjbv.inputs.answers import checked_answers
from fjbv.network import influence

MODEL = "Friedkin–Johnsen"
SHUFFLES = 10


def moves(experiment: Experiment, W: sp.csr_array | None = None) -> pd.DataFrame:
    """The fit's moves, with their ``group`` and ``round``. ``W`` replaces the real network."""
    answers, _ = checked_answers(experiment.network, experiment.answers)
    found = find_moves(influence(experiment.network) if W is None else W, *answers)
    table = pd.DataFrame(found._asdict()).set_index("answer").dropna(subset="latest")
    group = experiment.people["group"].to_numpy()[table["person"]]
    return table.assign(group=group, round=answers.step[table.index] + 1)


def shuffled(experiment: Experiment, seed: int) -> sp.csr_array:
    """W, after the people of each group have changed seats at random."""
    group = experiment.people["group"].to_numpy()
    lots = np.random.default_rng(seed).random(len(group))
    seat = np.empty(len(group), dtype=int)
    seat[np.argsort(group, kind="stable")] = np.lexsort((lots, group))
    return influence(experiment.network)[seat][:, seat]


def pretended(experiment: Experiment, seed: int = 0) -> sp.csr_array:
    """A W in which only those who saw nobody have neighbours: four each, in their own group."""
    people, random = experiment.people.reset_index(), np.random.default_rng(seed)
    W = sp.lil_array((len(people), len(people)))
    for members in people[people["design"] == "alone"].groupby("group").groups.values():
        ring = random.permutation(members)
        for shift in (-2, -1, 1, 2):
            W[ring, np.roll(ring, shift)] = 0.25
    return W.tocsr()


def neighbour_means(experiment: Experiment, W: sp.csr_array) -> pd.DataFrame:
    """The mean of the neighbours who answered, in the shape of ``experiment.recorded``."""
    said = experiment.answers[[1, 2]].unstack("topic").reindex(experiment.network.nodes)
    with np.errstate(invalid="ignore"):
        means = W @ said.fillna(0).to_numpy() / (W @ said.notna().to_numpy())
    table = pd.DataFrame(means, said.index, said.columns).stack("topic", future_stack=True)
    return table.reindex(experiment.recorded.index)


def obedient(experiment: Experiment, s: pd.Series, seed: int = 0) -> Experiment:
    """The experiment if people with these s had obeyed the model, from their real first answers.

    Each later answer gets fresh noise: the person's real residual of round 2, with a random sign.
    """
    real, W = experiment.answers, influence(experiment.network)
    made, random = experiment._replace(answers=real.copy()), np.random.default_rng(seed)

    def expected(number: int) -> pd.Series:
        pull = (neighbour_means(made, W)[number - 1] - real[1]).fillna(0)
        return real[1] + pull.mul(s, level="node")

    residual = real[2] - expected(2)
    for number in (2, 3):
        noisy = expected(number) + residual * random.choice([-1, 1], len(real))
        made.answers[number] = noisy.where(real[number].notna())
    return made


def regress(table: pd.DataFrame, *columns: str) -> Regression:
    """The moves on these columns."""
    return Regression(*(table[name].to_numpy() for name in ("group", "moved", list(columns))))


def caused_by_neighbours(table: pd.DataFrame) -> Regression:
    """Round 3 on the pull and on the latest move, counting only what neighbours caused of that.

    The pull of round 2 is the instrument, so a private change of mind does not count.
    """
    keys = ["person", "topic"]
    before = table[table["round"] == 2].set_index(keys)["heard"].rename("before")
    last = table[table["round"] == 3].join(before, on=keys, how="inner")
    columns = ("group", "moved", ["heard", "latest"], ["heard", "before"])
    return Regression(*(last[name].to_numpy() for name in columns))


def from_latest(table: pd.DataFrame) -> pd.DataFrame:
    """The moves as DeGroot sees them: measured from the latest answer, and not from the first."""
    return table.assign(**{name: table[name] - table["latest"] for name in ("moved", "heard")})


def errors(table: pd.DataFrame) -> pd.DataFrame:
    """Each rule's error on each move, with its parameters fitted to the other groups."""
    step = from_latest(table)
    by_rule = {
        MODEL: regress(table, "heard").held_out_errors,
        "First answer stays": table["moved"],
        "Latest answer stays": step["moved"],
        "No network": regress(table, "crowd").held_out_errors,
        "DeGroot": regress(step, "heard").held_out_errors,
        "With a self-weight": regress(table, "heard", "latest").held_out_errors,
    }
    return pd.DataFrame(by_rule, table.index)


def shuffled_errors(experiment: Experiment, table: pd.DataFrame) -> pd.Series:
    """The model's error on each of these moves, as a root mean square over shuffled seats."""
    squares = []
    for seed in range(SHUFFLES):
        wrong = moves(experiment, shuffled(experiment, seed)).query("not wild")
        wrong = wrong[wrong.index.isin(table.index)]
        squares.append(pd.Series(regress(wrong, "heard").held_out_errors ** 2, wrong.index))
    return np.sqrt(pd.concat(squares, axis=1).mean(axis=1))
