"""Fixtures that decide which exact solver a test runs on."""

import math

import pytest

from fjbv.resolvent import Warmup


@pytest.fixture(autouse=True)
def as_in_a_fresh_process(monkeypatch):
    """The solver depends on the work that a process has done. No test inherits another's."""
    monkeypatch.setattr("fjbv.resolvent.WARMUP", Warmup())


@pytest.fixture
def with_kernels(as_in_a_fresh_process, monkeypatch):
    """Run a test as in a process that has moved on to the compiled kernels."""
    monkeypatch.setattr("fjbv.resolvent.WARMUP", Warmup(0))


@pytest.fixture(params=["dense", "components", "kernels"])
def each_exact_solver(request, as_in_a_fresh_process, monkeypatch):
    """Run a test on small graphs as users do, and through both solvers of large graphs."""
    if request.param != "dense":
        monkeypatch.setattr("fjbv.resolvent.DENSE_NODES", 0)
        left = math.inf if request.param == "components" else 0
        monkeypatch.setattr("fjbv.resolvent.WARMUP", Warmup(left))
