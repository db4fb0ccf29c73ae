"""The commands, as a user types them."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import fjbv

# With s = 1/2: a moves b by 1/2 and c by 1/4, and d moves e by 1/2.
ARCS = "source,target\na,b\nb,c\nd,e\n"


@pytest.fixture(autouse=True)
def _arcs(tmp_path):
    (tmp_path / "arcs.csv").write_text(ARCS)


def table(text):
    return pd.read_csv(io.StringIO(text), index_col="node")


def test_rank_saves_scores_and_ranks(run):
    out, err = run("rank arcs.csv --susceptibility 0.5 --out scores.csv")
    assert out == ""
    assert "Read arcs.csv: 5 nodes, 3 arcs, directed, no weight column, 0 duplicate" in err
    assert "Method: exact" in err
    assert Path("scores.csv").read_text().splitlines() == [
        "node,broadcasting,reception,broadcasting_rank,reception_rank",
        "a,0.1875,0.0,1.0,4.5",
        "b,0.125,0.125,2.5,2.5",
        "d,0.125,0.0,2.5,4.5",
        "c,0.0,0.1875,4.5,1.0",
        "e,0.0,0.125,4.5,2.5",
    ]


def test_rank_prints_the_top(run):
    lines = run("rank arcs.csv -s 0,5 --top 2 --by reception").out.splitlines()
    assert [line.split()[:3] for line in lines] == [
        ["rank", "node", "reception"],
        ["1", "c", "0.1875"],
        ["2.5", "b", "0.1250"],
    ]


def test_reading_flags_reach_the_reader(run):
    Path("follows.txt").write_text("b:a:x\nc:b:y\ne:d:z\n")
    flags = "--delimiter : --no-header --source 1 --target 2 --unweighted --reverse"
    expected = table(run("rank arcs.csv -s 0.5 -o -").out)
    pd.testing.assert_frame_equal(
        table(run(f"rank follows.txt -s 0.5 -o - {flags}").out), expected, check_like=True
    )


def test_susceptibilities_from_a_file_fit_a_built_in_network(run):
    values = {node: node / 40 for node in range(34)}
    Path("s.csv").write_text("".join(f"{node};{s}\n" for node, s in reversed(values.items())))
    got = table(run("rank karate -s s.csv -o -").out).sort_index()
    expected = fjbv.scores(fjbv.load("karate"), values)
    pd.testing.assert_frame_equal(got[list(expected)], expected, check_index_type=False)


def test_profiles_give_means_with_intervals_and_one_warning_line(run):
    out, err = run("rank karate --seed 3 -o -")
    got = table(out).sort_index()
    means = fjbv.sweep(fjbv.load("karate"), seed=3)["broadcasting"].mean(axis=1)
    assert list(got["broadcasting"]) == pytest.approx(list(means))
    assert (got["broadcasting_low"] < means).all() and (means < got["broadcasting_high"]).all()
    assert "\nfjbv: warning: the reception ranking is mostly noise" in err
    assert "holds the true value about 85% of the time" in err
    low, high = got.loc[33, ["broadcasting_range_low", "broadcasting_range_high"]]
    assert f"{low:.4f} to {high:.4f}" in run("rank karate --seed 3").out


@pytest.mark.parametrize("flags", ["-s 0.5", "--profiles 2"])
def test_an_estimate_says_so(run, flags):
    for output in ("", "-o -"):
        out, err = run(f"rank karate {flags} --method estimate --tolerance 0.05 {output}")
        assert "broadcasting_se" in out
        assert "ESTIMATE" in err and "exact" not in err
    assert "ESTIMATE" in run(f"select karate {flags} --method estimate --tolerance 0.05").err


def test_a_file_comes_before_a_name(run):
    Path("karate").write_text(ARCS)
    assert "5 nodes" in run("rank karate -s 0.5").err


def test_select(run):
    got = table(run("select arcs.csv -k 2 -s 0.5 -o -").out)
    assert got.to_dict("index") == {
        "a": {"gain": 1.75, "total": 1.75},
        "d": {"gain": 1.5, "total": 3.25},
    }
    assert run("select arcs.csv -s 0.5").out.splitlines()[-1].split()[::3] == ["5", "5.000"]


@pytest.mark.parametrize("candidates", ["e b e", "list.txt"])
def test_select_among_candidates(run, candidates):
    Path("list.txt").write_text("e\nb\n")
    got = table(run(f"select arcs.csv -s 0.5 -o - --candidates {candidates}").out)
    assert list(got["gain"].items()) == [("b", 1.5), ("e", 1)]


@pytest.mark.parametrize(
    ("command", "status", "problem"),
    [
        ("rank missing.csv", 1, "no such file, and it is none of karate"),
        ("rank karate --reverse", 1, "apply only to files"),
        ("rank arcs.csv -s 1.5", 1, "must lie in [0, 1]"),
        ("rank arcs.csv -s high", 1, "'high' is neither"),
        ("rank arcs.csv -s arcs.csv", 1, "arcs.csv: line"),
        ("rank arcs.csv --weight cost", 1, "no column 'cost'"),
        ("rank arcs.csv --tolerance 0", 1, "tolerance"),
        ("rank arcs.csv --top 0", 2, "at least 1"),
        ("rank arcs.csv -s 0.5 --profiles 4", 2, "not allowed with"),
        ("select arcs.csv -k 6", 1, "cannot choose k=6"),
        ("select arcs.csv --candidates a z", 1, "'z'"),
    ],
)
def test_a_failure_is_one_line_and_keeps_the_earlier_output(run, command, status, problem):
    Path("out.csv").write_text("earlier")
    out, err = run(command + " --out out.csv", status)
    (error,) = [line for line in err.splitlines() if "error" in line]
    assert problem in error and err.endswith(error + "\n")
    assert (out, Path("out.csv").read_text()) == ("", "earlier")


@pytest.mark.parametrize(
    ("command", "problem"),
    [
        ("rank arcs.csv -o ./arcs.csv", "overwrite the input"),
        ("rank karate -s arcs.csv -o arcs.csv", "overwrite the input"),
        ("select karate --candidates arcs.csv -o arcs.csv", "overwrite the input"),
        ("rank arcs.csv -o nowhere/out.csv", "no folder 'nowhere'"),
        ("rank arcs.csv -o out.json", "CSV or xlsx"),
    ],
)
def test_the_output_is_checked_before_any_work(run, command, problem):
    (line,) = run(command, 1).err.splitlines()
    assert problem in line
    assert Path("arcs.csv").read_text() == ARCS


def test_a_workbook_as_output(run):
    run("rank arcs.csv -s 0.5 -o scores.xlsx")
    assert list(pd.read_excel("scores.xlsx")["node"]) == list("abdce")


@pytest.mark.parametrize("command", ["rank", "rank -o -", "select", "rank --weight \x1b"])
def test_control_characters_do_not_reach_the_terminal(run, command):
    Path("odd.csv").write_text("from,to,\x1bnote\na\x1b[2J,b\u202e\x9bc,x\n", encoding="utf-8")
    shown = "".join(run(f"{command} odd.csv -s 0.5", int("weight" in command)))
    assert r"\x1b" in shown
    assert shown.replace("\n", "").isprintable()


def test_ctrl_c(run, monkeypatch):
    def interrupt(*args, **kwargs):
        raise KeyboardInterrupt

    monkeypatch.setattr(fjbv, "scores", interrupt)
    assert run("rank arcs.csv -s 0.5 -o out.csv", 130).err.endswith("fjbv: interrupted\n")
    assert os.listdir() == ["arcs.csv"]


def test_help_and_version(run):
    assert run("--version").out == f"fjbv {fjbv.__version__}\n"
    assert "select" in run("", 2).err
    assert "--candidates" in run("select --help").out


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "fjbv", "rank", "/dev/stdin", "-s", "0.5"]
    done = subprocess.run(command, input=ARCS, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 141
    assert [line.split()[0] for line in done.stderr.splitlines()] == ["Read", "Method:"]


def test_piped_csv_is_utf8_in_any_locale(tmp_path):
    (tmp_path / "arcs.csv").write_text("source,target\nZoë,東京\n", encoding="utf-8")
    command = [sys.executable, "-m", "fjbv", "rank", "arcs.csv", "-s", "0.5", "-o", "-"]
    narrow = os.environ | {"PYTHONIOENCODING": "ascii"}
    piped = subprocess.check_output(command, cwd=tmp_path, env=narrow)
    assert list(pd.read_csv(io.BytesIO(piped))["node"]) == ["Zoë", "東京"]


def test_a_susceptibility_can_name_a_node_attribute(run):
    Path("g.dot").write_text("digraph { node [s=0.5]; a -> b -> c; d -> e }")
    assert run("rank g.dot -s s -o -").out == run("rank arcs.csv -s 0.5 -o -").out


def test_a_doubt_is_a_warning_whose_flag_works(run):
    Path("two.net").write_text("*Vertices 3\n*Arcs :1 likes\n1 2\n*Arcs :2 asks\n2 3\n3 1\n")
    assert "warning: two.net: only the first" in run("rank two.net -s 0.5").err
    said = run("rank two.net -s 0.5 --relation asks").err
    assert "2 arcs" in said and "warning" not in said


def test_a_csv_file_loads_no_library_of_another_format(tmp_path):
    (tmp_path / "arcs.csv").write_text(ARCS)
    code = "import sys, fjbv; fjbv.read_network('arcs.csv'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert not {"networkx", "openpyxl", "xml.sax", "scipy.io"} & set(loaded.split())
