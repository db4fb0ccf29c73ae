import _thread
import threading
import time

import numpy as np
import pytest

import fjbv
from benchmarks.networks import heavy_tailed
from fjbv.runtime.progress import Meter, progress_bar, watched


@pytest.fixture
def all_is_slow(monkeypatch):
    for name in ("analysis._SLOW_ARCS", "exact._SLOW_WORK"):
        monkeypatch.setattr(f"fjbv.solvers.{name}", 0)
    monkeypatch.setattr("fjbv.runtime.progress._QUIET_SECONDS", 0)


@pytest.mark.usefixtures("all_is_slow", "with_kernels")
@pytest.mark.parametrize(
    ("call", "shown"),
    [
        (lambda graph: fjbv.scores(graph, 0.6), "inverting the core"),
        (lambda graph: fjbv.scores(graph, 0.6, method="estimate"), "return walks"),
        (lambda graph: fjbv.forecast(graph, 0.6, np.arange(900)), "solving"),
        (lambda graph: fjbv.source_response(graph, 0.6, 0), "settling"),
        (lambda graph: fjbv.response_matrix(graph, 0.6), "responses"),
    ],
)
def test_slow_work_shows_on_a_terminal_only(call, shown, monkeypatch, capsys):
    graph = fjbv.load("erdos_renyi")
    quiet = call(graph)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert call(graph).equals(quiet)
    assert shown in capsys.readouterr().err


def test_quick_work_shows_nothing(monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert list(progress_bar("abc", 3, "letters")) == list("abc")
    assert capsys.readouterr().err == ""


@pytest.mark.usefixtures("all_is_slow")
def test_a_sweep_shows_progress_before_its_first_profile_ends(monkeypatch, capsys):
    score_arrays, shown = fjbv.sweeping.score_arrays, []

    def until_shown(*arguments):
        deadline = time.time() + 10
        while "profiles" not in "".join(shown) and time.time() < deadline:
            time.sleep(0.01)
            shown.append(capsys.readouterr().err)
        return score_arrays(*arguments)

    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("fjbv.sweeping.score_arrays", until_shown)
    fjbv.sweep(fjbv.load("karate"), [0.5])
    assert "profiles" in "".join(shown)


def test_interrupted_walks_leave_the_rest_of_their_nodes(monkeypatch):
    from fjbv.solvers.kernels import walks

    kernel, started, found = walks.return_chances, threading.Event(), []

    def once_stopped(nodes, *arguments):
        if nodes.size:
            started.set()
            deadline = time.time() + 10
            while not arguments[-1][0] and time.time() < deadline:
                time.sleep(0.01)
            found.append(kernel(nodes, *arguments))

    def interrupted(*_):
        started.wait()
        raise KeyboardInterrupt

    monkeypatch.setattr(walks, "return_chances", once_stopped)
    monkeypatch.setattr("fjbv.solvers.estimate.gathered", interrupted)
    with pytest.raises(KeyboardInterrupt):
        fjbv.scores(fjbv.load("karate"), 0.6, method="estimate")
    assert [chances.any() for chances in found] == [False]


def test_ctrl_c_stops_a_kernel_that_would_run_on():
    stopped = []

    def endless(pulse):
        if not pulse[1]:
            time.sleep(0.3)
            _thread.interrupt_main()
            deadline = time.time() + 30
            while not pulse[1] and time.time() < deadline:
                time.sleep(0.01)
            stopped.append(bool(pulse[1]))

    with pytest.raises(KeyboardInterrupt):
        watched(endless, "working", 1, slow=True)
    assert stopped == [True]


@pytest.mark.usefixtures("with_kernels")
@pytest.mark.parametrize("undirected", [False, True])
def test_the_ordering_kernels_obey_the_stop(undirected, monkeypatch):
    A = heavy_tailed(600, 3000).adjacency
    stop = np.array([0, 1])
    monkeypatch.setattr("fjbv.solvers.analysis.watched", lambda work, *_: work(stop))
    plan = fjbv.resolvent.choose_solver(fjbv.Network(A + A.T if undirected else A)).plan
    assert plan.sparse_entries == 0


def test_an_interrupted_sweep_stops_the_profiles_under_way(monkeypatch):
    started, finished = threading.Event(), []

    def long_profile(*_):
        with Meter("working") as meter:
            started.set()
            for _ in range(3000):
                time.sleep(0.01)
                meter.advance()
        finished.append(True)

    def interrupted(*_):
        started.wait()
        raise KeyboardInterrupt

    monkeypatch.setattr("fjbv.sweeping.score_arrays", long_profile)
    monkeypatch.setattr("fjbv.sweeping.gathered", interrupted)
    with pytest.raises(KeyboardInterrupt):
        fjbv.sweep(fjbv.load("karate"))
    assert not finished
