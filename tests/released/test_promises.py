"""Programs and stored files of the releases keep working.

The releases wrote the answers, runs and fits in ``stored``. The one edit is the folder's path,
which was taken out of the executed notebooks.
"""

import json
import shutil
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

import fjbv
from fjbv.batch.parameter_file import read_runs
from fjbv.batch.store import read_record, read_table
from fjbv.cli import main
from tests.released import program_4c8ed0c as first
from tests.released import surface
from tests.released.answers import assert_kept, plain
from tests.released.history import RELEASES, STORED, pinned

ANSWERS = {release: pinned("answers", release) for release in RELEASES}
SURFACES = {release: pinned("surface", release) for release in RELEASES}
RUNS = {"trees": "study.yml", "measured": "measured.yml"}
TABLES = ["nodes", "sources", "statistics", "stability", "leaders"]


@pytest.fixture(params=RELEASES)
def released(request):
    return SURFACES[request.param]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("release", "name"), [(r, name) for r in RELEASES for name in ANSWERS[r]])
def test_a_call_gives_the_released_answer(release, name, tmp_path, monkeypatch):
    program = import_module(f"tests.released.program_{release}")
    monkeypatch.chdir(tmp_path)
    program.write_inputs()
    assert_kept(plain(program.CALLS[name]()), ANSWERS[release][name])


def test_a_table_may_gain_only_columns_after_its_own():
    table = pd.DataFrame({"a": [0.5, 1.0], "b": [1, 2]})
    assert_kept(plain(table.assign(c=0)), plain(table))
    changes = [table[["b", "a"]], table[["a"]], table[::-1], table.assign(a=[0.5, 1.000001])]
    for changed in [*changes, pd.concat([table, table])]:
        with pytest.raises(AssertionError):
            assert_kept(plain(changed), plain(table))


def test_every_name_keeps_its_arguments_their_order_and_their_defaults(released):
    assert set(released["names"]) <= set(fjbv.__all__)
    present = surface.signatures([*released["names"], *released["returned"]])
    for name, arguments in released["signatures"].items():
        assert {argument: present[name].get(argument) for argument in arguments} == arguments, name
        added = [value for argument, value in present[name].items() if argument not in arguments]
        assert all(default is not None for _, default in added), name


def test_every_error_is_caught_where_it_was(released):
    present = surface.ancestors(released["names"])
    for name, bases in released["ancestors"].items():
        assert set(bases) <= set(present[name]), name


def test_every_flag_takes_as_many_values(released):
    present = surface.flags()
    for command, flags in released["flags"].items():
        assert flags.items() <= present[command].items(), command


def test_every_notebook_parameter_keeps_its_default(released):
    present = surface.notebook_parameters(STORED.parents[2] / "notebooks" / "evaluate.md")
    assert released["parameters"].items() <= present.items()


@pytest.mark.parametrize("name", sorted({n for each in SURFACES.values() for n in each["used"]}))
def test_what_the_notebooks_import_is_there(name):
    assert surface.resolve(name) is not None


@pytest.mark.parametrize(
    ("name", "nodes"), [("trees", {*first.S, "yew"}), ("measured", {f"p{i:02}" for i in range(20)})]
)
def test_a_stored_run_opens_whole(name, nodes):
    folder = STORED / "runs" / name
    assert read_record(folder) == json.loads((folder / "record.json").read_bytes())
    assert set(read_table(folder / "nodes.csv")["node"]) == nodes


@pytest.mark.parametrize("name", RUNS)
def test_a_parameter_file_means_what_it_meant(name):
    (run,) = read_runs(STORED / RUNS[name], (), {})
    recorded = json.loads((STORED / "runs" / name / "record.json").read_bytes())["parameters"]
    files = {key: Path(getattr(run, key)).name for key in ("network", "susceptibility")}
    assert recorded.items() <= json.loads(json.dumps(run.as_dict() | files)).items()
    assert run.folder.resolve() == STORED / "runs" / name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("trees", "--profiles 3 --repeats 2 --seed 5 --shape 2 3 --bounds 0.2 0.8 --robustness"),
        ("measured", "-s fit.csv"),
    ],
)
def test_a_batch_replaces_the_stored_run_by_an_equal_one(name, flags, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "study"))
    assert main(["batch", RUNS[name], "--out", "runs", "--jobs", "1", *flags.split()]) == 0
    before, after = STORED / "runs" / name, Path("runs", name)
    assert read_record(after)["finished"] != read_record(before)["finished"]
    for table in TABLES:
        old, new = (read_table(folder / f"{table}.csv") for folder in (before, after))
        if table == "statistics":  # later releases may add rows
            new = old[["table", "condition", "statistic"]].merge(new, how="left")
        pd.testing.assert_frame_equal(new[old.columns], old, atol=1e-9)


@pytest.mark.slow
def test_a_report_takes_the_released_flags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first.write_inputs()
    flags = f"-s 0.6 --profiles 2 --no-robustness -o page.html {first.READING_FLAGS}"
    assert main(["report", "odd.txt", *flags.split()]) == 0
    assert "дуб" in Path("page.html").read_text(encoding="utf-8")
