"""The forms that a table of answers may take, and the errors for the rest."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fjbv
from tests.fitting.people import survey, varied

S = varied(12)
GRAPH, LONG = survey(S, topics=2, noise=0)
WIDE = LONG.pivot(index=["node", "topic"], columns="round", values="opinion")
ONE = WIDE.xs(0, level="topic")


def rounds(*names):
    return LONG.assign(round=LONG["round"].map(dict(enumerate(names)))).iloc[::-1]


@pytest.mark.parametrize(
    "table",
    [
        LONG.assign(note="other columns are ignored"),
        LONG.set_index(["node", "round"]),
        LONG.convert_dtypes(),
        LONG.astype(object),
        LONG.astype({"node": "category", "topic": "category", "round": "category"}),
        LONG[LONG["topic"] == 0].drop(columns="topic"),
        rounds(2019, 2021, 2024),
        rounds("wave 2", "wave 9", "wave 10"),
        rounds("2020-12-01", "2021-01-05", "2021-02-01"),
        rounds(*pd.date_range("2020", periods=3)),
        rounds("pre", "mid", "end").astype(
            {"round": pd.CategoricalDtype(["pre", "mid", "end"], True)}
        ),
        WIDE,
        WIDE.reset_index(),
        WIDE.reset_index("topic"),
        ONE.rename_axis(None),
        ONE[[2, 0, 1]],
        ONE.set_axis(["before", "during", "after"], axis=1),
    ],
)
def test_every_form_gives_the_same_fit(table):
    before = table.copy()
    assert fjbv.fit(GRAPH, table).susceptibility.to_numpy() == pytest.approx(S)
    assert table.equals(before)


def test_labels_are_the_users_own():
    names = {v: ("seat", v) if v % 2 else f"={v}" for v in GRAPH}
    answers = LONG.assign(node=[names[v] for v in LONG["node"]])
    result = fjbv.fit(nx.relabel_nodes(GRAPH, names), answers)
    assert result.susceptibility.to_dict() == pytest.approx(
        dict(zip(names.values(), S, strict=True))
    )


def test_a_topic_may_start_late_or_be_unanimous():
    late = LONG.assign(round=LONG["round"] + LONG["topic"])
    table = pd.concat([late, LONG[LONG["topic"] == 0].assign(topic=2, opinion=4.0)])
    assert fjbv.fit(GRAPH, table).susceptibility.to_numpy() == pytest.approx(S)


def test_a_silent_neighbour_is_left_out_of_the_mean():
    graph = nx.DiGraph([("a", "d"), ("b", "d"), ("c", "d")])
    answers = pd.DataFrame({1: [4, 8, None, 0], 2: [4, 8, 1, 3]}, index=list("abcd"))
    assert fjbv.fit(graph, answers).susceptibility["d"] == pytest.approx(0.5)


def changed(column, value):
    table = LONG.astype(object)
    table.loc[3, column] = value
    return table


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (LONG.to_numpy(), "must be a DataFrame"),
        (LONG.assign(node=LONG["node"] + 100), "not in the network: 100, 101"),
        (changed("node", None), "row 3: the id is missing"),
        (changed("round", None), "row 3: the round is missing"),
        (changed("topic", None), "row 3: the topic is missing"),
        (changed("opinion", "high"), "row 3: the opinion 'high' is not a number"),
        (changed("opinion", np.inf), "row 3: an opinion is not finite"),
        (pd.concat([LONG, LONG.iloc[[3]]], ignore_index=True), "row 72: 1 already .* on row 3"),
        (LONG.drop(columns="topic"), "add a column 'topic'"),
        (LONG.drop(columns="round"), "the header 'node,round,opinion'"),
        (LONG[LONG["round"] == 1], "two rounds, and these have only round 1"),
        (ONE[[0]], "two rounds"),
        (ONE * np.nan, "two rounds, and these have none"),
        (LONG.iloc[:0], "no rows"),
        (ONE[[]], "needs a column of answers"),
        (ONE[[0, 1, 1]], "repeats the column 1"),
        (rounds("pre", "mid", "post"), "no evident order"),
        (LONG.assign(opinion=3), "say nothing"),
        (LONG[LONG["node"] == 0], "say nothing"),
        (LONG[LONG["round"] == LONG["topic"]], "say nothing"),
    ],
)
def test_bad_answers_are_named(table, message):
    with pytest.raises(fjbv.InputError, match=message):
        fjbv.fit(GRAPH, table)


@pytest.mark.parametrize("value", [1, -0.1, np.nan, True, "auto", None])
def test_a_bad_self_weight_is_refused(value):
    with pytest.raises(fjbv.InputError, match="self_weight must be"):
        fjbv.fit(GRAPH, LONG, self_weight=value)


@pytest.mark.parametrize("value", [0, 1.01, -0.5, np.nan, True, np.True_, "0.7"])
def test_a_bad_answer_reliability_is_refused(value):
    with pytest.raises(fjbv.InputError, match="answer_reliability must be above 0"):
        fjbv.fit(GRAPH, LONG, answer_reliability=value)


def test_two_rounds_cannot_give_a_self_weight():
    with pytest.raises(fjbv.InputError, match="three rounds"):
        fjbv.fit(GRAPH, ONE[[0, 1]], self_weight="fit")
