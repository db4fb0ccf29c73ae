import os
from pathlib import Path

import pytest

import fjbv

# Tests change directory, and so do the kernels they start.
if os.environ.get("FJBV_DATA"):
    os.environ["FJBV_DATA"] = str(Path(os.environ["FJBV_DATA"]).expanduser().resolve())


@pytest.fixture(scope="session")
def load_or_skip():
    """fjbv.load, but a missing download skips the test, unless FJBV_REQUIRE_DATA is set."""
    missing = {}

    def load(name):
        if name not in missing:
            try:
                return fjbv.load(name)
            except fjbv.DataUnavailableError as error:
                if os.environ.get("FJBV_REQUIRE_DATA"):
                    raise
                missing[name] = str(error)
        pytest.skip(missing[name])

    return load


@pytest.fixture(params=["dense", "sparse"])
def each_exact_solver(request, monkeypatch):
    """Run a test on small graphs twice: as users do, and through the large graphs' solver."""
    if request.param == "sparse":
        monkeypatch.setattr("fjbv.resolvent.DENSE_NODES", 0)
