import networkx as nx
import numpy as np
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


def test_reliability_predicts_a_replicate_and_noise_is_flagged():
    graph = fjbv.load("erdos_renyi")
    with pytest.warns(fjbv.NoisyRankingWarning) as caught:
        first, second = (fjbv.rank_confidence(fjbv.sweep(graph, seed=seed)) for seed in (0, 1))
    assert all("reception" in str(warning.message) for warning in caught)
    for score, predicted in first.attrs["reliability"].items():
        # Both figures have a standard error of about 1/√900.
        assert predicted == pytest.approx(spearman(first[score], second[score]), abs=0.15)


def test_it_needs_a_sweep_of_two_profiles():
    graph = nx.path_graph(3)
    with pytest.raises(fjbv.InputError, match="at least two"):
        fjbv.rank_confidence(fjbv.sweep(graph, [0.5]))
    with pytest.raises(fjbv.InputError, match=r"fjbv\.sweep"):
        fjbv.rank_confidence(fjbv.scores(graph, 0.5))
