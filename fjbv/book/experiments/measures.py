"""What is measured on one experiment. Each measure gives its estimates by case."""

import numpy as np
import pandas as pd

from fjbv.book.experiments import rules
from fjbv.book.experiments.hubs import hubs
from fjbv.book.experiments.regression import Estimate, Rows, jackknife
from fjbv.datasets.experiments import Experiment
from fjbv.fitting import Fit, fit
from fjbv.fitting.held_out import compare
from fjbv.network import influence

BINS = 10


def measure(experiment: Experiment) -> pd.DataFrame:
    """Every measure that the experiment's design allows. No row is about one person."""
    moves = rules.moves(experiment)
    tame = moves[~moves["wild"]]
    plain = fit(experiment.network, experiment.answers)
    rows = [
        *sizes(experiment, moves),
        *recorded_means(experiment),
        *fitted(experiment, plain),
        *shares(tame),
        *slopes(experiment, tame),
        *memory(tame),
        *held_out(experiment, moves),
        *if_obeyed(experiment, plain),
    ]
    if len(experiment.answers) > len(experiment.people):
        rows += halves(experiment, tame)
    if experiment.people["hub"].any():
        rows += hubs(experiment, tame)
    flat = [(table, case, *estimate) for table, case, estimate in rows]
    return pd.DataFrame(flat, columns=["table", "case", *Estimate._fields])


def sizes(experiment: Experiment, moves: pd.DataFrame) -> Rows:
    """How many took part, and how many of their moves are wild or nil."""
    tied = experiment.people.query("design != 'alone'")
    counts = {
        "People in networks": len(tied),
        "Networks": tied["group"].nunique(),
        "Stars among them": tied["hub"].sum(),
        "Groups that saw nobody": experiment.people["group"].nunique() - tied["group"].nunique(),
        "Moves": len(moves),
        "Moves with a wild answer": moves["wild"].sum(),
        "Moves that repeat the latest answer": (moves["moved"] == moves["latest"]).sum(),
    }
    yield from (("sizes", case, Estimate(count)) for case, count in counts.items())


def recorded_means(experiment: Experiment) -> Rows:
    """How many of the means that people were shown come out of our W, and out of a wrong one."""
    yield "means", "Recorded", Estimate(experiment.recorded.count().sum())
    seats = {
        "Reproduced": influence(experiment.network),
        "Reproduced with shuffled seats": rules.shuffled(experiment, 0),
    }
    for case, W in seats.items():
        same = np.isclose(rules.neighbour_means(experiment, W), experiment.recorded, 1e-9, 1e-9)
        yield "means", case, Estimate(same.sum())


def fitted(experiment: Experiment, plain: Fit) -> Rows:
    """What ``fjbv.fit`` finds. The distribution is that of its draws, which are not shrunk."""
    slow = fit(experiment.network, experiment.answers, self_weight="fit")
    values = {
        "mean": plain.pooled,
        "spread": plain.spread,
        "reliability": plain.reliability,
        "mean with a self-weight": slow.pooled,
        "self-weight": slow.self_weight,
    }
    yield from (("fit", case, Estimate(value)) for case, value in values.items())
    draws = plain.profiles(100)[experiment.people["design"].to_numpy() != "alone"].to_numpy()
    yield from _binned("draws", draws)


def shares(tame: pd.DataFrame) -> Rows:
    """With no model: the share of the gap to their neighbours that people closed in round 2."""
    far = tame[(tame["round"] == 2) & (tame["heard"].abs() > 0.5)]
    yield from _binned("shares", (far["moved"] / far["heard"]).clip(0, 1).to_numpy())


def slopes(experiment: Experiment, tame: pd.DataFrame) -> Rows:
    """One s for all by least squares, under several readings and controls."""
    placebo = rules.moves(experiment, rules.pretended(experiment)).query("round == 2 and not wild")
    second, third = (tame[tame["round"] == number] for number in (2, 3))
    found = {
        "Both rounds": rules.regress(tame, "heard").estimate(),
        "Round 2": rules.regress(second, "heard").estimate(),
        "Round 3": rules.regress(third, "heard").estimate(),
        "Round 2, beside the median": rules.regress(second, "heard", "crowd").estimate(),
        "Saw nobody": rules.regress(placebo, "heard").estimate(),
        "Saw nobody, beside the median": rules.regress(placebo, "heard", "crowd").estimate(),
    }
    yield from (("slopes", case, estimate) for case, estimate in found.items())


def memory(tame: pd.DataFrame) -> Rows:
    """The weights of the latest and the first answer, and the long-run s that follows from them."""
    readings = {
        "Any move": rules.regress(tame, "heard", "latest"),
        "Caused by neighbours": rules.caused_by_neighbours(tame),
    }
    for case, found in readings.items():
        yield "memory", f"{case}, Latest answer", found.estimate(lambda _, b: b)
        yield "memory", f"{case}, First answer", found.estimate(lambda a, b: 1 - a - b)
        yield "memory", f"{case}, Long-run s", found.estimate(lambda a, b: a / (1 - b))


def held_out(experiment: Experiment, moves: pd.DataFrame) -> Rows:
    """Each rule's error on groups that it was not fitted to, under each treatment of wild ones."""
    tame = moves[~moves["wild"]]
    errors = rules.errors(tame)
    errors.insert(3, "Shuffled seats", rules.shuffled_errors(experiment, tame))
    yield from _compared("both rounds", errors, tame)
    for number in (2, 3):
        yield from _compared(f"round {number}", errors[tame["round"] == number], tame)
    by_topic = experiment.answers.stack(future_stack=True).groupby("topic")
    low, high = (by_topic.transform("quantile", level).unstack() for level in (0.01, 0.99))
    clipped = rules.moves(experiment._replace(answers=experiment.answers.clip(low, high)))
    yield from _compared("clipped", rules.errors(clipped), clipped)
    yield from _compared("kept", rules.errors(moves), moves)


def if_obeyed(experiment: Experiment, plain: Fit) -> Rows:
    """The same contest among simulated people who obey the model, and differ as the fit says."""
    table = rules.moves(rules.obedient(experiment, plain.profiles(1)[0])).query("not wild")
    yield from _compared("obeyed", rules.errors(table), table)
    yield (
        "memory, obeyed",
        "Latest answer",
        rules.caused_by_neighbours(table).estimate(lambda _, b: b),
    )
    for number, each in table.groupby("round"):
        yield "slopes, obeyed", f"Round {number}", rules.regress(each, "heard").estimate()


def halves(experiment: Experiment, tame: pd.DataFrame) -> Rows:
    """Whether the s from half of a group's questions says anything about the other half."""
    asked = tame.groupby("group")["topic"].rank(method="dense") % 2
    index = experiment.answers.index.to_frame(index=False).join(experiment.people, on="node")
    half = index.groupby("group")["topic"].rank(method="dense").to_numpy() % 2
    fits = [fit(experiment.network, experiment.answers[half == k]) for k in (0, 1)]
    errors = [_personal(fits[k], tame[asked == k], tame[asked != k]) for k in (0, 1)]
    yield from _compared("personal", pd.concat(errors), tame)

    both = asked.groupby(tame["person"]).nunique().loc[lambda count: count == 2].index
    s = pd.DataFrame({k: fits[k].susceptibility for k in (0, 1)}).iloc[both]
    group = experiment.people["group"].iloc[both].to_numpy()
    s -= s.groupby(group).transform("mean")
    without = np.array([s[group != each].corr().iloc[0, 1] for each in np.unique(group)])
    yield "halves", "correlation", jackknife(s.corr().iloc[0, 1], without)


def _binned(table: str, values: np.ndarray) -> Rows:
    """The share of the values in each part of [0, 1]. Rounding decides nothing at an edge."""
    counts, edges = np.histogram((values + 1e-9).clip(0, 1), BINS, (0, 1))
    for edge, count in zip(edges, counts, strict=False):
        yield table, f"from {edge:.1f}", Estimate(count / values.size)


def _personal(result: Fit, train: pd.DataFrame, test: pd.DataFrame) -> pd.DataFrame:
    """The errors on ``test`` with one s for all, and with two kinds of personal s."""
    sums = (train[["moved", "heard"]].mul(train["heard"], axis=0)).groupby(train["person"]).sum()
    shared = sums["moved"].sum() / sums["heard"].sum()
    own = (sums["moved"] / sums["heard"]).clip(0, 1).reindex(test["person"]).fillna(shared)
    s = {
        "One s for all": shared,
        "Own least squares": own.to_numpy(),
        "fjbv.fit": result.susceptibility.to_numpy()[test["person"]],
    }
    return pd.DataFrame({rule: test["moved"] - each * test["heard"] for rule, each in s.items()})


def _compared(table: str, errors: pd.DataFrame, moves: pd.DataFrame) -> Rows:
    """Each column's error, and its excess over the first's with an interval over groups."""
    found = compare([errors.set_axis(moves.loc[errors.index, "group"])])
    for rule, row in found.iterrows():
        yield f"error, {table}", str(rule), Estimate(row["error"])
        yield f"excess, {table}", str(rule), Estimate(*row[["excess", "low", "high"]])
