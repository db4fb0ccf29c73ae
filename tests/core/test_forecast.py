import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fjbv


def iterate(A, s, v0, steps, w=0.0):
    """The update as a loop over people, of whom those who hear nobody stay put."""
    v = list(v0)
    for _ in range(steps):
        heard = [A[:, i] @ v / A[:, i].sum() if A[:, i].any() else v[i] for i in range(len(v))]
        v = [s[i] * (w * v[i] + (1 - w) * heard[i]) + (1 - s[i]) * v0[i] for i in range(len(v))]
    return np.array(v)


def problem(seed, n=8):
    random = np.random.default_rng(seed)
    A = random.uniform(0.5, 2, (n, n)) * (random.random((n, n)) < 0.25)
    A[:, 0] = 0
    return A, random.uniform(0.1, 0.9, n), random.normal(50, 20, n)


def test_the_example_of_the_package_fjsim():
    W = [
        [0.22, 0.12, 0.36, 0.3],
        [0.147, 0.215, 0.344, 0.294],
        [0, 0, 1, 0],
        [0.09, 0.178, 0.446, 0.286],
    ]
    settled = fjbv.forecast(np.transpose(W), [0.78, 0.785, 0, 0.714], [25, 25, 75, 85])
    assert settled.tolist() == pytest.approx([60.02084883, 59.98396594, 75, 74.98620494], abs=1e-8)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("w", [0, 0.4])
def test_rounds_and_the_limit_follow_the_update(seed, w, each_exact_solver):
    A, s, v0 = problem(seed)
    settled_s = s * (1 - w) / (1 - s * w)
    for steps in (0, 1, 3, None):
        found = fjbv.forecast(A, settled_s, v0, steps, self_weight=w)
        assert np.allclose(found, iterate(A, s, v0, 400 if steps is None else steps, w), rtol=1e-9)


@pytest.mark.parametrize("steps", [2, None])
def test_shifting_and_stretching_the_scale_does_the_same_to_the_answer(steps):
    A, s, v0 = problem(0)
    moved = fjbv.forecast(A, s, 1e6 - 3 * v0, steps)
    assert np.allclose((1e6 - moved) / 3, fjbv.forecast(A, s, v0, steps), rtol=1e-9)


def test_unanimity_stays_on_conover_where_the_steady_state_fades(load_or_skip):
    conover = load_or_skip("conover")
    assert (fjbv.forecast(conover, 0.8, 5) == 5).all()
    with pytest.warns(fjbv.FadingOpinionWarning, match=r"fjbv\.forecast"):
        assert fjbv.steady_state(conover, 0.8, 5).mean() == pytest.approx(2.08, abs=0.005)


@pytest.mark.parametrize(("s", "opinions"), [([0, 0.5], [3, 1]), ([0.5, 0.5], [0, 1])])
def test_the_steady_state_is_quiet_when_nothing_fades(s, opinions):
    graph = nx.DiGraph([("a", "b")])
    with warnings.catch_warnings(action="error"):
        settled = fjbv.steady_state(graph, s, opinions)
    pd.testing.assert_series_equal(settled, fjbv.forecast(graph, s, opinions))


@pytest.mark.parametrize("steps", [2, None])
def test_topics_are_matched_by_label_and_forecast_apart(steps):
    A, s, v0 = problem(1)
    table = pd.DataFrame({"tax": v0, "rent": v0**2}).iloc[::-1]
    found = fjbv.forecast(A, s, table, steps)
    assert list(found.columns) == ["tax", "rent"]
    assert np.allclose(found["rent"], iterate(A, s, v0**2, steps or 400))


@pytest.mark.parametrize("seed", range(12))
def test_degroots_limit_with_several_closed_classes(seed, each_exact_solver):
    A, s, v0 = problem(seed, 12)
    A[:, 1:8] = 0
    for group in (slice(1, 4), slice(4, 8)):
        size = group.stop - group.start
        A[group, group] = np.random.default_rng(seed).uniform(0.1, 1, (size, size))
    s[:10] = 1
    A[0, 8:] = 1
    assert np.allclose(fjbv.forecast(A, s, v0), iterate(A, s, v0, 600), rtol=1e-9)


def test_degroots_consensus_on_an_undirected_graph_weighs_by_degree():
    graph = nx.barabasi_albert_graph(800, 3, seed=0)
    degree = np.array([d for _, d in graph.degree])
    v0 = np.random.default_rng(0).random(800)
    assert np.allclose(fjbv.forecast(graph, 1, v0), degree @ v0 / degree.sum(), rtol=1e-9)


def test_a_periodic_class_has_steps_but_no_limit():
    graph = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("x", "x")])
    v0 = [1, 2, 6, 0, 9]
    with pytest.raises(fjbv.NoSteadyStateError, match=r"'a', 'b', 'c' never.*every 3") as caught:
        fjbv.forecast(graph, 1, v0)
    assert caught.value.nodes == ["a", "b", "c"]
    assert fjbv.forecast(graph, 1, v0, 3).tolist() == [1, 2, 6, 1, 9]
    assert fjbv.forecast(graph, 1, v0, self_weight=0.5).tolist() == pytest.approx([3, 3, 3, 3, 9])


def test_a_periodic_class_settles_when_its_phases_agree():
    star = nx.star_graph(2)
    assert fjbv.forecast(star, 1, [0.2, 0.1, 0.3]).tolist() == pytest.approx([0.2] * 3)
    assert fjbv.forecast(star, 1, 0.1).tolist() == [0.1] * 3
    with pytest.raises(fjbv.NoSteadyStateError, match="every 2 rounds"):
        fjbv.forecast(star, 1, [0.2, 0.1, 0.31])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": -1}, "steps must be a whole number"),
        ({"steps": 1.5}, "steps must be a whole number"),
        ({"self_weight": 1}, "self_weight must be"),
        ({"opinions": pd.DataFrame({"tax": [1, np.nan]})}, "no opinion on 'tax' for 1"),
        ({"opinions": pd.DataFrame({"tax": [1]})}, "no opinion on 'tax' for 1.*fill='mean'"),
        ({"opinions": pd.DataFrame(index=[0, 1])}, "which column"),
        ({"opinions": [1, None], "fill": "middle"}, "fill, unless it is 'mean', must be a number"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(fjbv.InputError, match=message):
        fjbv.forecast(nx.path_graph(2), 0.5, **{"opinions": 1, **options})


def test_a_table_in_node_order_is_read_like_any_other():
    graph, views = nx.path_graph(12), np.tile([1.0, 2, 3], 4)
    table = pd.DataFrame({"tax": views, "rent": np.r_[views[:-1], -99]})
    with pytest.warns(fjbv.ReadingWarning, match="-99 in 1 answer"):
        in_order, shuffled = [fjbv.forecast(graph, 0.5, each) for each in (table, table[::-1])]
    pd.testing.assert_frame_equal(in_order, shuffled)
    with pytest.warns(fjbv.ReadingWarning, match="-99 in 1 answer"):
        fjbv.forecast(graph, 0.5, table)
    by_id = pd.DataFrame({"id": np.arange(12.0)[::-1], "tax": views})
    assert fjbv.forecast(graph, 0, by_id).to_dict("list") == {"tax": list(views[::-1])}
