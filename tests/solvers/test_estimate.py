import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import fjbv
from benchmarks.networks import heavy_tailed, profile
from fjbv.resolvent import choose_solver
from fjbv.solvers import iterative
from fjbv.solvers.kernels import walks
from tests import oracle

SCORES, ERRORS = ["broadcasting", "reception"], ["broadcasting_se", "reception_se"]


@pytest.fixture(scope="module")
def graph():
    return heavy_tailed(3000, 20_000)


@pytest.mark.parametrize("seed", range(60))
def test_estimates_hold_for_any_susceptibility(seed):
    small, s = oracle.random_case(seed, ones=seed < 45)
    expected = oracle.means(oracle.response(small, s))
    table = fjbv.scores(small, s, method="estimate", tolerance=1e-4)
    assert (np.abs(table[SCORES].to_numpy() - expected) <= 6 * table[ERRORS] + 1e-9).all(axis=None)
    assert_array_equal(table[SCORES] == 0, expected == 0)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-4])
@pytest.mark.usefixtures("with_kernels")
def test_the_tolerance_is_met_and_the_intervals_cover(graph, tolerance):
    s, offset = profile(graph), 1 / (graph.n_nodes - 1)
    exact, table = (
        fjbv.scores(graph, s),
        fjbv.scores(graph, s, method="estimate", tolerance=tolerance),
    )
    assert table.attrs["exact"] is False
    assert table.attrs["tolerance"] == tolerance
    assert (table["broadcasting_se"] <= tolerance * (table["broadcasting"] + offset)).all()
    sampled = table["broadcasting_se"] > 0
    z = ((table[SCORES] - exact) / table[ERRORS].to_numpy())[sampled]
    assert ((z.abs() <= 1.96).mean() >= 0.93).all()
    assert (z.std() > 0.1).all()  # the errors are not inflated beyond use


@pytest.mark.slow
@pytest.mark.usefixtures("with_kernels")
def test_the_walks_are_unbiased(graph):
    s = profile(graph)
    runs = [fjbv.scores(graph, s, method="estimate", tolerance=0.5, seed=i) for i in range(20)]
    totals = [run["broadcasting"].sum() for run in runs]
    gap = np.mean(totals) - fjbv.scores(graph, s)["broadcasting"].sum()
    assert abs(gap) < 4 * np.std(totals, ddof=1) / np.sqrt(20)


def test_the_seed_decides_the_result_and_the_threads_do_not(graph, monkeypatch):
    def run(threads, seed):
        monkeypatch.setattr("fjbv.solvers.estimate.thread_count", lambda: threads)
        return fjbv.scores(graph, 0.7, method="estimate", seed=seed)

    pd.testing.assert_frame_equal(run(1, 5), run(4, 5), check_exact=True)
    assert not run(1, 5).equals(run(1, 6))


def test_a_tolerance_out_of_reach_is_reported():
    with pytest.warns(UserWarning, match="did not reach tolerance"):
        fjbv.scores(nx.complete_graph(4), 0.9, method="estimate", tolerance=1e-15)


def test_the_alias_table_holds_each_rows_distribution(graph):
    W = graph.W
    rows = W.indptr.astype(np.uint32), W.indices.astype(np.uint32), W.data
    chance, first, second = walks.alias_table(rows, W.sum(axis=1)).T
    row = W.tocoo().row
    chance, slot = chance / 2**32, 1 / np.diff(W.indptr)[row]
    rebuilt = sum(
        sp.csr_array((p * slot, (row, nodes)), W.shape)
        for p, nodes in ((chance, first), (1 - chance, second))
    )
    assert abs(rebuilt - W).max() < 1e-9


@pytest.mark.parametrize("s", [0.5, 0.99, 0.99999])
@pytest.mark.usefixtures("with_kernels")
def test_the_residual_bounds_every_entrys_relative_error(graph, s):
    M, b = s * graph.W.T, np.ones(graph.n_nodes)
    truth = choose_solver(graph, "exact")(s * b).solve_transposed(b)
    x = iterative.solve(M, b, tolerance=1e-4)
    bound = np.abs(b + M @ x - x).max()
    assert np.abs(x / truth - 1).max() <= bound + 1e-9
    assert bound <= 1e-4


def test_a_long_cycle_is_solved_and_a_hopeless_one_is_reported(monkeypatch):
    W, b = fjbv.Network(nx.cycle_graph(3000, nx.DiGraph)).W, np.eye(3000)[0]
    assert_allclose(iterative.solve(0.99 * W, b), 0.99 ** np.arange(3000), atol=1e-7)
    monkeypatch.setattr(iterative, "_ROUNDS", 2)
    with pytest.raises(fjbv.InputError, match="too close to 1"):
        iterative.solve((1 - 1e-9) * W, b)


def test_long_walks_are_announced_before_they_start(monkeypatch):
    monkeypatch.setattr("fjbv.solvers.estimate._MANY_STEPS", 1e4)
    monkeypatch.setattr(walks, "return_chances", None)  # sampling would be a TypeError
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match="will be slow"):
        fjbv.scores(nx.cycle_graph(500), 0.999, method="estimate")
