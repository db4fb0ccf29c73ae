"""Which stored runs a batch reuses. No kernel is started."""

import json
import os
import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import fjbv
from fjbv.batch import identity, kernel
from fjbv.batch.parameter_file import read_runs
from fjbv.batch.runner import run_batch
from fjbv.batch.store import read_record
from fjbv.cli import main

EDGES = "source,target\na,b\nb,c\nc,a\nc,d\nd,e\n"
STUDY = "profiles: 3\nrepeats: 2\noutput: runs\nreading: {reverse: true}\nnetworks: [edges.csv]"


@pytest.fixture
def stored(tmp_path, kernels):
    """A finished run, which has since been moved to another folder with its files."""
    (first := tmp_path / "first").mkdir()
    (first / "edges.csv").write_text(EDGES)
    (first / "study.yml").write_text(STUDY)
    assert run_batch(read_runs(first / "study.yml"))[0].status == "computed"
    (run,) = read_runs(first.rename(tmp_path / "moved") / "study.yml")
    return run


@pytest.fixture
def copy(stored, failing_kernel):
    """The same, where computing it again fails."""
    failing_kernel()
    return stored


def test_an_unchanged_run_is_reused_even_after_a_move(copy):
    assert run_batch([copy])[0].status == "reused"


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"profiles": 2},
        {"repeats": 1},
        {"shape": (2.0, 4.0)},
        {"bounds": (0.1, 0.9)},
        {"reading": {}},
        {"robustness": False},
        {"watch": ("a",)},
    ],
    ids=str,
)
def test_a_changed_parameter_is_not_reused_and_a_failure_loses_nothing(copy, change):
    before = read_record(copy.folder)
    (outcome,) = run_batch([replace(copy, **change)])
    assert (outcome.problem, outcome.record) == ("a kernel was started", None)
    assert read_record(copy.folder) == before


@pytest.mark.parametrize("what", ["input", "table", "version"])
def test_a_changed_file_or_package_is_not_reused(copy, monkeypatch, what):
    if what == "input":
        stat = os.stat(copy.network)
        Path(copy.network).write_text(EDGES.replace("d,e", "e,d"))
        os.utime(copy.network, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    elif what == "version":
        monkeypatch.setattr(identity, "version", lambda package: "0")
    else:
        (copy.folder / "nodes.csv").unlink()
    assert run_batch([copy])[0].problem == "a kernel was started"


@pytest.mark.parametrize(
    ("edited", "reused"),
    [("solvers/exact.py", False), ("_notebooks/evaluate.md", False), ("cli/batch.py", True)],
)
def test_changed_code_is_not_reused(copy, monkeypatch, tmp_path, edited, reused):
    package, unwanted = tmp_path / "package", shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(fjbv.__file__).parent, package, ignore=unwanted)
    shutil.copytree(identity.notebook_folder(), package / "_notebooks", dirs_exist_ok=True)
    monkeypatch.setattr(identity, "_PACKAGE", package)
    assert run_batch([copy])[0].status == "reused"
    with (package / edited).open("a") as file:
        file.write("\n")
    assert (run_batch([copy])[0].status == "reused") == reused


def test_a_newer_format_is_left_alone(copy):
    (copy.folder / "record.json").write_text('{"format": 2}')
    assert "has format 2" in run_batch([copy])[0].problem
    assert json.loads((copy.folder / "record.json").read_text()) == {"format": 2}


def test_two_batches_at_once_compute_once_and_keep_other_files(stored, monkeypatch):
    def slowly(*arguments, execute=kernel.execute):
        time.sleep(0.3)  # so that the other batch finds the folder taken
        return execute(*arguments)

    monkeypatch.setattr(kernel, "execute", slowly)
    (stored.folder / "notes.txt").write_text("mine")
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(run_batch, [[replace(stored, seed=1)]] * 2))
    assert sorted(outcome.status for (outcome,) in outcomes) == ["computed", "reused"]
    assert (stored.folder / "notes.txt").read_text() == "mine"


def test_missing_data_is_a_failure_only_if_it_was_asked_for(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FJBV_DATA", raising=False)
    monkeypatch.delenv("FJBV_REQUIRE_DATA", raising=False)
    monkeypatch.setenv("FJBV_CACHE", "cache")
    monkeypatch.setenv("FJBV_OFFLINE", "1")
    Path("study.yml").write_text("networks: [email]")
    assert main(["batch", "study.yml"]) == 0
    assert re.search("email: not run: .*FJBV_DATA", capsys.readouterr().err)
    assert main(["batch", "study.yml", "--networks", "email"]) == 1
    assert main(["batch", "--networks", "karat"]) == 1
    assert "did you mean 'karate'" in capsys.readouterr().err
    monkeypatch.setenv("FJBV_REQUIRE_DATA", "1")
    assert main(["batch", "study.yml"]) == 1
