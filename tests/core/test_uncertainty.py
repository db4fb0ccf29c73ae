from functools import cache

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from numpy.testing import assert_allclose

import fjbv
from fjbv.ranking import spearman
from tests import oracle


@pytest.mark.parametrize("seed", range(30))
def test_the_gradient_matches_finite_differences(seed):
    graph, s = oracle.random_case(seed, ones=seed < 15)
    W, n = oracle.influence(graph), len(s)
    total = oracle.experiment(W, s, [0])[-1].sum()
    expected = []
    for k in range(n):
        h = -1e-8 if s[k] > 0.5 else 1e-8
        moved = oracle.experiment(W, s + h * (np.arange(n) == k), [0])[-1].sum()
        expected.append((moved - total) / h / (n - 1))
    found = fjbv.broadcasting_gradient(graph, s, next(iter(graph)))
    assert_allclose(found, expected, rtol=1e-4, atol=1e-5)


def test_the_gradient_with_a_closed_class():
    graph = nx.DiGraph([("x", "y"), ("y", "x"), ("y", "z"), ("w", "z")])
    s = [1, 1, 0.5, 0.5]
    # 3B is s_z / 2 for the source w, and s_y + s_y s_z / 2 for the source x.
    assert_allclose(3 * fjbv.broadcasting_gradient(graph, s, "w"), [0, 0, 0.5, 0])
    assert_allclose(3 * fjbv.broadcasting_gradient(graph, s, "x"), [0, 1.25, 0.5, 0])


def test_rank_intervals_and_chances_on_a_case_to_check_by_eye():
    graph = nx.DiGraph([("a", "x"), ("b", "y")])
    swept = fjbv.sweep(graph, [[0, x, 0, 0.5] for x in (0.9, 0.8, 0.7, 0.2)])
    a = fjbv.rank_confidence(swept, k=1).loc["a"]
    assert a["broadcasting_top_k"] == 0.75
    assert a[["broadcasting_rank", "broadcasting_rank_low", "broadcasting_rank_high"]].tolist() == [
        1,
        1,
        2,
    ]
    interval = scipy.stats.ttest_1samp(swept["broadcasting"].loc["a"], 0).confidence_interval()
    assert_allclose(a[["broadcasting_low", "broadcasting_high"]], interval)


def with_isolated(n, p, isolated):
    graph = nx.gnp_random_graph(n, p, seed=0, directed=True)
    graph.add_nodes_from(range(n, n + isolated))
    return graph


GRAPHS = {
    "isolated": lambda: with_isolated(300, 0.05, 15),
    "half isolated": lambda: with_isolated(100, 0.1, 100),
    "dead ends": lambda: nx.balanced_tree(3, 4, nx.DiGraph),
    "ties": lambda: nx.disjoint_union_all([nx.star_graph(4), nx.path_graph(2)] * 15),
    "email": lambda: fjbv.load("email"),
    "congress": lambda: fjbv.load("congress"),
}


@cache
def pool(name):
    try:
        graph = GRAPHS[name]()
    except fjbv.DataUnavailableError:
        pytest.skip(f"{name} is not at hand")
    return fjbv.sweep(graph, fjbv.draw_profiles(graph, 160))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fjbv.NoisyRankingWarning")
@pytest.mark.parametrize("count", [2, 3, 4, 12, 40])
@pytest.mark.parametrize("name", GRAPHS)
def test_reliability_is_on_average_the_agreement_of_two_sweeps(name, count):
    swept, random, errors = pool(name), np.random.default_rng(0), []
    for _ in range(40):
        chosen = random.choice(160, (2, count), replace=False)
        first, second = (swept.loc[:, (slice(None), np.sort(half))] for half in chosen)
        errors.append(
            [
                reported - spearman(first[score].mean(axis=1), second[score].mean(axis=1))
                for score, reported in fjbv.rank_confidence(first).attrs["reliability"].items()
            ]
        )
    assert np.abs(np.mean(errors, axis=0)).max() < 0.07


def test_the_weights_of_the_steps_fit_normal_scores_at_any_share_of_noise():
    def of_ranks(r):
        return 6 / np.pi * np.arcsin(r / 2)

    u, weights = np.linspace(0, 1, 101), fjbv.uncertainty._WEIGHT_OF_STEP
    apart = sum(w * (1 - of_ranks((1 - t**2 * u) / (1 + t**2 * u))) for t, w in weights.items())
    assert_allclose(1 - apart, of_ranks(1 - u), atol=0.02)


def test_a_few_fixed_nodes_do_not_silence_the_warning():
    with pytest.warns(fjbv.NoisyRankingWarning, match="reception") as caught:
        fjbv.rank_confidence(fjbv.sweep(GRAPHS["isolated"]()))
    assert len(caught) == 1


def test_reliability_of_many_nodes_is_right_and_repeatable():
    random, n = np.random.default_rng(0), 60_000
    values = 0.5 + 0.01 * (random.normal(size=(n, 1)) + random.normal(size=(n, 3)))
    swept = pd.concat(dict.fromkeys(["broadcasting", "reception"], pd.DataFrame(values)), axis=1)
    found = fjbv.rank_confidence(swept).attrs["reliability"]
    assert found["reception"] == found["broadcasting"]
    assert found["reception"] == pytest.approx(6 / np.pi * np.arcsin(0.75 / 2), abs=0.03)


@pytest.mark.parametrize("graph", [nx.cycle_graph(9), nx.empty_graph(3), nx.star_graph(5)])
def test_a_ranking_that_never_changes_is_reliable(graph):
    table = fjbv.rank_confidence(fjbv.sweep(graph, [0.5, 0.5, 0.5]))
    assert table.attrs["reliability"] == {"broadcasting": 1, "reception": 1}
    assert table.attrs["agreement"] == table.attrs["reliability"]


def test_it_needs_a_sweep_of_two_profiles():
    graph = nx.path_graph(3)
    with pytest.raises(fjbv.InputError, match="at least two"):
        fjbv.rank_confidence(fjbv.sweep(graph, [0.5]))
    with pytest.raises(fjbv.InputError, match=r"fjbv\.sweep"):
        fjbv.rank_confidence(fjbv.scores(graph, 0.5))


def test_ranges_and_agreement_describe_the_true_profile_where_the_interval_of_the_mean_does_not():
    graph = fjbv.load("lesmis")
    table = fjbv.rank_confidence(fjbv.sweep(graph, fjbv.draw_profiles(graph, 100)))
    truths = fjbv.sweep(graph, fjbv.draw_profiles(graph, 100, seed=1))
    for name, agreement in table.attrs["agreement"].items():
        true = truths[name].T
        inside = {
            kind: ((true >= table[f"{kind}_low"]) & (true <= table[f"{kind}_high"])).mean(axis=None)
            for kind in (name, f"{name}_range")
        }
        assert inside[name] < 0.3
        assert inside[f"{name}_range"] == pytest.approx(95 / 101, abs=0.02)
        real = np.mean([scipy.stats.spearmanr(table[name], row)[0] for row in true.to_numpy()])
        assert agreement == pytest.approx(real, abs=0.04)
    assert table.attrs["agreement"]["reception"] < 0.5 < table.attrs["reliability"]["reception"]


@pytest.mark.usefixtures("each_exact_solver")
@pytest.mark.filterwarnings("ignore::fjbv.NoisyRankingWarning")
def test_rounding_does_not_break_ties_between_tiny_scores():
    graph = nx.gnm_random_graph(40, 160, seed=0)
    twins = nx.disjoint_union(graph, nx.Graph(list(graph.edges)[::-1]))
    twin_of = {node: 40 + i for i, node in enumerate(nx.Graph(list(graph.edges)[::-1]))}
    table = fjbv.rank_confidence(fjbv.sweep(twins, [1e-7, 2e-7]))
    for column in ("broadcasting_rank", "reception_rank", "broadcasting_rank_low"):
        assert_allclose(table[column][list(twin_of)], table[column][list(twin_of.values())])
