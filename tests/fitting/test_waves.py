"""A network for each wave, in a fit and in a forecast."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fjbv

pytestmark = pytest.mark.filterwarnings("ignore::fjbv.NoInfluenceWarning")

N = 12
GRAPHS = [nx.DiGraph(((v + k) % N, v) for v in range(N)) for k in (1, 5, 2)]
S = pd.Series(np.linspace(0.1, 0.9, N))
FIRST = pd.Series(np.random.default_rng(0).random(N))
ANSWERS = pd.DataFrame({"wave 1": FIRST})
for t, k in enumerate((1, 5), 1):  # each hears the person k places on
    ANSWERS[f"wave {t + 1}"] = S * np.roll(ANSWERS[f"wave {t}"], -k) + (1 - S) * FIRST


@pytest.mark.parametrize(
    "graphs",
    [
        GRAPHS,
        tuple(GRAPHS[:2]),
        [list(graph.edges) for graph in GRAPHS],
        [nx.to_numpy_array(graph, range(N)) for graph in GRAPHS],
        {2: GRAPHS[1], 1: GRAPHS[0]},
        {f"wave {t + 1}": GRAPHS[t] for t in (2, 0, 1)},
    ],
)
def test_each_round_acts_through_its_own_ties(graphs):
    assert fjbv.fit(graphs, ANSWERS).susceptibility.sort_index().tolist() == pytest.approx(list(S))
    end = fjbv.forecast(graphs, S, FIRST, 2).sort_index()
    assert end.tolist() == pytest.approx(list(ANSWERS["wave 3"]))


def test_the_last_network_serves_on_and_someone_may_have_no_ties_in_a_wave():
    graphs = [nx.DiGraph([("a", "b")]), nx.DiGraph([("b", "c"), ("a", "b")])]
    ends = [fjbv.forecast(graphs, 0.5, {"a": 8, "b": 0, "c": 0}, t)["c"] for t in (1, 2, 9)]
    assert ends == [0, 2, 2]


def test_a_list_of_arcs_between_tuples_stays_one_graph():
    arcs = [[(0, 0), (0, 1)], [(0, 1), (1, 1)]]
    assert fjbv.forecast(arcs, 1, {(0, 0): 3, (0, 1): 0, (1, 1): 0}).tolist() == [3, 3, 3]


LATE = pd.concat([ANSWERS.assign(topic="a"), ANSWERS.assign(topic="b", **{"wave 1": np.nan})])


@pytest.mark.parametrize(
    ("graphs", "answers", "problem"),
    [
        (GRAPHS * 2, ANSWERS, "6 networks cannot go with 3 rounds"),
        ({0: GRAPHS[0], 1: GRAPHS[1]}, ANSWERS, "networks are those of rounds 0, 1"),
        ([GRAPHS[0], nx.relabel_nodes(GRAPHS[1], str)], ANSWERS, "share few nodes"),
        (GRAPHS, LATE, "the same rounds"),
    ],
)
def test_waves_that_do_not_go_with_the_answers(graphs, answers, problem):
    with pytest.raises(fjbv.InputError, match=problem):
        fjbv.fit(graphs, answers)


def test_several_networks_have_no_limit():
    with pytest.raises(fjbv.InputError, match="needs a number of steps"):
        fjbv.forecast(GRAPHS, S, FIRST)
