from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fjbv
from tests import oracle


@pytest.mark.usefixtures("each_exact_solver")
@pytest.mark.parametrize(
    "seed", [0, 1, 2, *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 45))]
)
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


def settled(W, s, first, sources, toward):
    """The update rule, lazily so that periodic groups come to their mean, squared to its limit."""
    n, held = len(s), np.isin(np.arange(len(s)), sources)
    s, first = np.where(held | ~W.any(axis=1), 0, s), np.where(held, toward, first)
    step = np.block([[s[:, None] * W, np.diag(1 - s)], [np.zeros((n, n)), np.eye(n)]])
    step = (step + np.eye(2 * n)) / 2
    for _ in range(40):
        step = step @ step
        step /= step.sum(axis=1, keepdims=True)
    return (step @ np.tile(first, 2))[:n]


def opinionated(seed):
    graph, s = oracle.random_case(seed, ones=seed % 5 != 3)
    return graph, s, np.random.default_rng(seed).uniform(1, 7, len(s))


@pytest.mark.slow
@pytest.mark.usefixtures("each_exact_solver")
@pytest.mark.parametrize("toward", [7, -20, 3.5])
def test_each_pick_brings_the_mean_opinion_nearest_by_the_update_rule(toward):
    met = np.zeros(3, int)
    for seed in range(40):
        graph, s, first = opinionated(seed)
        W, nodes, n, chosen = oracle.influence(graph), list(graph), len(s), []
        singular = abs(np.linalg.eigvals(s[:, None] * W)).max() > 1 - 1e-9
        met += [singular, (s == 0).any(), not W.any(axis=1).all()]
        profile = pd.DataFrame({"only": s}, nodes)
        table = fjbv.select_sources(graph, profile, min(n, 5), opinions=first, toward=toward)
        before = settled(W, s, first, [], toward).sum()
        for node, gain, total in table.itertuples():
            options = set(range(n)) - set(chosen)
            totals = {c: settled(W, s, first, [*chosen, c], toward).sum() for c in options}
            chosen.append(nodes.index(node))
            assert total == pytest.approx(totals[chosen[-1]], abs=1e-8)
            assert gain == pytest.approx(total - before, abs=1e-8)
            nearest = min(abs(other - n * toward) for other in totals.values())
            assert abs(total - n * toward) == pytest.approx(nearest, abs=1e-7)
            before = total
    assert met.min() >= 5  # closed groups, opponents, and nodes that no arc enters


@pytest.mark.parametrize("end", [min, max])
def test_the_guarantee_holds_at_either_end_of_the_opinions(end):
    shares = []
    for seed in range(3, 100, 5):
        graph, s, first = opinionated(seed)
        W, toward = oracle.influence(graph), end(first)
        before = settled(W, s, first, [], toward).sum()
        pairs = combinations(range(len(s)), 2)
        most = max(abs(settled(W, s, first, pair, toward).sum() - before) for pair in pairs)
        table = fjbv.select_sources(graph, s, 2, opinions=first, toward=toward)
        shares.append(abs(table["gain"].sum()) / most)
    assert 1 - 1 / np.e <= min(shares) <= max(shares) <= 1 + 1e-9


@pytest.mark.parametrize("method", ["exact", "estimate"])
@pytest.mark.parametrize(("zero", "unit"), [(0, 1), (10, -3), (1e9, 1), (0, 1e-15)])
def test_the_scale_of_the_opinions_does_not_change_the_choice(zero, unit, method):
    graph = fjbv.load("karate")
    plain = fjbv.select_sources(graph, 0.7, 5)
    table = fjbv.select_sources(graph, 0.7, 5, opinions=zero, toward=zero + unit, method=method)
    assert list(table.index) == list(plain.index)
    assert_allclose(table["gain"], unit * plain["gain"], rtol=1e-7)


def test_opinions_that_never_settle_are_refused():
    with pytest.raises(fjbv.NoSteadyStateError, match="never settle"):
        fjbv.select_sources(nx.path_graph(2), 1, 1, opinions=[0, 1], toward=1)


@pytest.mark.usefixtures("each_exact_solver")
def test_rounding_does_not_break_ties_between_tiny_gains():
    table = fjbv.select_sources(nx.complete_graph(12), 1 - 1e-7, 8)
    assert list(table.index) == list(range(8))


def test_confidence_on_a_case_to_check_by_eye():
    graph = nx.DiGraph([("a", "x"), ("b", "y")])
    profiles = pd.DataFrame([[0, x, 0, 0.5] for x in (0.9, 0.8, 0.7, 0.2)], columns=list(graph)).T
    table = fjbv.select_sources(graph, profiles, 1, opinions=3, toward=1, confidence=True)
    assert list(table.index) == ["a"]
    expected = {"gain": -3.3, "total": 8.7, "chosen_again": 0.75}
    expected |= {"change_low": -3.8, "change_high": -2.4}
    assert table.loc["a"].to_dict() == pytest.approx(expected)
    assert table.attrs["efficiency"] == pytest.approx(6.6 / 6.9)


def test_confidence_counts_separate_choices_and_leaves_the_choice_alone():
    graph = fjbv.load("lesmis")
    profiles = fjbv.draw_profiles(graph, 10, bounds=(0, 1), shape=(1, 1))
    aim = {"opinions": np.arange(77) % 5, "toward": 4}
    table = fjbv.select_sources(graph, profiles, 6, confidence=True, **aim)
    pd.testing.assert_frame_equal(
        table[["gain", "total"]], fjbv.select_sources(graph, profiles, 6, **aim)
    )
    own = [fjbv.select_sources(graph, s, 6, **aim).index for _, s in profiles.items()]
    assert_allclose(table["chosen_again"], np.mean([table.index.isin(x) for x in own], axis=0))
    assert table["chosen_again"].min() < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"toward": 1}, "go together"),
        ({"opinions": [1, 2, 3]}, "go together"),
        ({"opinions": [1, 2, 3], "toward": "high"}, "toward must be a number"),
        ({"opinions": [1, 2, 3], "toward": np.nan}, "toward must be a number"),
        ({"opinions": [1, np.nan, 3], "toward": 3}, "'b'"),
        ({"confidence": True}, "at least two"),
    ],
)
def test_an_unusable_aim_is_explained(options, message):
    with pytest.raises(fjbv.InputError, match=message):
        fjbv.select_sources(nx.path_graph("abc"), 0.5, 1, **options)


def test_profiles_whose_factors_are_not_kept_give_the_same_choice(monkeypatch):
    graph = nx.gnm_random_graph(600, 1500, seed=0, directed=True)
    profiles = fjbv.draw_profiles(graph, 3)
    aim = {"opinions": np.arange(600) % 5, "toward": 0, "confidence": True}
    kept = fjbv.select_sources(graph, profiles, 4, **aim)
    iterated = []
    monkeypatch.setattr("fjbv.selection._KEPT_BYTES", 0)
    monkeypatch.setattr(
        "fjbv.selection.for_a_few_solves",
        lambda *args: iterated.append(args) or fjbv.resolvent.for_a_few_solves(*args),
    )
    table = fjbv.select_sources(graph, profiles, 4, **aim)
    pd.testing.assert_frame_equal(table, kept, rtol=1e-9)
    assert (table.attrs, len(iterated)) == (pytest.approx(kept.attrs), 2)


def test_a_file_of_opinions_may_add_people_with_no_ties_but_not_topics_or_gaps(tmp_path):
    graph, path = nx.DiGraph(["ab", "bc"]), tmp_path / "opinions.csv"
    s = dict.fromkeys("abc", 0.5)
    path.write_text("node,opinion\na,2\nb,2\nc,2\nd,1\n")
    with pytest.warns(fjbv.ReadingWarning, match="'d'"):
        picks = fjbv.select_sources(graph, s, 2, opinions=path, toward=4)
    assert picks["gain"].to_dict() == {"a": 3.5, "d": 3}
    for text in ("node,tax,art\na,1,2\nb,2,3\nc,3,1\n", "node,opinion\na,1\nb,\nc,3\n"):
        path.write_text(text)
        with pytest.raises(fjbv.InputError, match=r"fjbv.forecast\(graph, 0, path\)"):
            fjbv.select_sources(graph, s, 1, opinions=path, toward=4)
    assert fjbv.forecast(graph, 0, path, fill="mean").to_dict() == {"a": 1, "b": 2, "c": 3}
