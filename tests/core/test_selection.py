import networkx as nx
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fjbv
from tests import oracle


@pytest.mark.usefixtures("each_exact_solver")
@pytest.mark.parametrize("seed", range(45))
def test_each_pick_is_the_best_by_the_update_rule(seed):
    graph, s = oracle.random_case(seed, ones=seed < 30)
    W, nodes, chosen = oracle.influence(graph), list(graph), []
    table = fjbv.select_sources(graph, s, len(nodes))
    for node, total in table["total"].items():
        options = [c for c in range(len(nodes)) if c not in chosen]
        totals = {c: oracle.experiment(W, s, [*chosen, c])[-1].sum() for c in options}
        chosen.append(nodes.index(node))
        assert total == pytest.approx(totals[chosen[-1]], abs=1e-9)
        assert total == pytest.approx(max(totals.values()), abs=1e-9)
    assert_allclose(table["gain"].cumsum(), table["total"])


def test_candidates_restrict_the_choice_and_ties_go_to_node_order():
    table = fjbv.select_sources(nx.star_graph(4), 0.5, 2, candidates={4, 3, 2})
    assert list(table.index) == [2, 3]


def test_profiles_are_averaged():
    graph = nx.DiGraph([("a", "x"), ("b", "y")])
    profiles = pd.DataFrame({0: [0, 0.9, 0, 0.6], 1: [0, 0.1, 0, 0.6]}, list(graph))
    assert fjbv.select_sources(graph, profiles, 2)["gain"].to_dict() == {"b": 1.6, "a": 1.5}


def test_an_estimated_choice_is_marked_and_its_gains_are_solved():
    graph = fjbv.load("preferential")
    exact, estimate = (fjbv.select_sources(graph, 0.7, 4, method=m) for m in ("exact", "estimate"))
    assert exact.attrs["exact"]
    assert not estimate.attrs["exact"]
    pd.testing.assert_frame_equal(exact, estimate, rtol=1e-7)


@pytest.mark.parametrize(
    ("k", "candidates", "message"),
    [
        (4, None, "k=4 sources from 3"),
        (2, ["a", "a"], "from 1 candidates"),
        (1.5, None, "k must be"),
        (1, ["z"], "'z'"),
        (1, "ab", "collection"),
    ],
)
def test_impossible_requests_are_explained(k, candidates, message):
    with pytest.raises(fjbv.InputError, match=message):
        fjbv.select_sources(nx.path_graph("abc"), 0.5, k, candidates=candidates)
