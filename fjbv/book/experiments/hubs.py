"""The share of its gap to the hub's first answer that the rest of a star closes."""

import numpy as np
import pandas as pd

from fjbv.book.experiments import rules
from fjbv.book.experiments.regression import Estimate, Regression, Rows
from fjbv.datasets.experiments import Experiment
from fjbv.fitting.moves import standardise
from fjbv.forecasting import forecast
from fjbv.inputs.answers import checked_answers


def hubs(experiment: Experiment, tame: pd.DataFrame) -> Rows:
    """What the stars did, and what rules that are fitted to the other networks predict."""
    stars = _star_answers(experiment)
    for number in (2, 3):
        yield "hub", f"Observed, round {number}", _closed(stars, stars[stars["hub"]], number)
        yield "hub", f"A leaf, round {number}", _closed(stars, stars[~stars["hub"]], number)

    people, network = experiment.people, experiment.network
    regular = tame[people["design"].to_numpy()[tame["person"]] == "regular"]
    s, step = (
        rules.regress(each, "heard").estimate().value
        for each in (regular, rules.from_latest(regular))
    )
    yield "hub", "s", Estimate(s)
    first, leaves = people["hub"].astype(float), (people["design"] == "star") & ~people["hub"]
    for when, steps in {"round 2": 1, "round 3": 2, "limit": None}.items():
        opinions = {
            "Model": forecast(network, s, first, steps),
            "DeGroot": forecast(network, 1, first, steps, self_weight=1 - step),
        }
        for rule, each in opinions.items():
            yield "hub", f"{rule}, {when}", Estimate(each[leaves].mean())


def _star_answers(experiment: Experiment) -> pd.DataFrame:
    """Three answers in a topic's units, for each member of a star who gave three tame ones."""
    person, topic, step, opinion = checked_answers(experiment.network, experiment.answers)[0]
    value, excess = standardise(topic, 3 * topic + step, opinion)
    index = pd.MultiIndex.from_arrays([person, topic, step + 1], names=["person", "topic", None])
    table = pd.Series(np.where(excess > 0, np.nan, value), index).unstack().dropna().reset_index()
    table = table.join(experiment.people.reset_index(drop=True), on="person")
    return table[table["design"] == "star"]


def _closed(stars: pd.DataFrame, sources: pd.DataFrame, number: int) -> Estimate:
    """The slope of the other leaves' mean move on their gap to each source's first answer."""
    keys = ["group", "topic"]
    leaves = stars[~stars["hub"]].assign(count=1).groupby(keys)[["count", 1, number]].sum()
    own = sources.assign(count=1).set_index(keys)
    rest = leaves.loc[own.index] - own[leaves.columns].mul(~own["hub"], axis=0)
    first, later = ((rest[k] / rest["count"]).to_numpy() for k in (1, number))
    gap = own[1].to_numpy() - first
    return Regression(sources["group"].to_numpy(), later - first, gap[:, None]).estimate()
