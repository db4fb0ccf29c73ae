"""The README's examples run, its links lead somewhere, and its findings are the archive's."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from fjbv.cli import main

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")
PROSE = " ".join(README.split())


def commands(text):
    lines = re.findall(
        r'(?m)(?:^|""")fjbv ([a-z]+ [^\s]+\.csv.*?)(?:"""\))?$', text.replace("\\\n", "")
    )
    return [shlex.split(line, comments=True) for line in lines]


# Every build of the book runs the tutorial's commands already.
TUTORIAL = commands((ROOT / "book/tutorial.md").read_text(encoding="utf-8"))
COMMANDS = [command for command in commands(README) if command not in TUTORIAL]


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"(?s)```python\n(.*?)```", README)[1], {})
    assert (tmp_path / "karate.html").stat().st_size


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_command_runs_and_writes_its_file(command, tmp_path, monkeypatch):
    monkeypatch.chdir(folder := shutil.copytree(ROOT / "book/examples", tmp_path / "examples"))
    before = set(folder.iterdir())
    assert not main(command)
    assert set(folder.iterdir()) > before


def test_its_links_and_make_targets_exist():
    assert [
        link for link in re.findall(r"\]\(([^)#]+)", README) if not (ROOT / link).exists()
    ] == []
    targets = re.findall(r"(?m)^(\w+):", (ROOT / "Makefile").read_text(encoding="utf-8"))
    assert set(re.findall(r"(?m)(?:^|`|; )make (\w+)", README)) <= set(targets)


def test_its_comparison_with_pagerank_is_the_archives():
    study = pd.read_csv(ROOT / "book/data/archive/statistics.csv")
    rival = study.query("table == 'comparison' and condition == 'pagerank_out'")
    rho, found = (rival["value"][rival["statistic"] == name] for name in ("rho", "overlap"))
    assert f"of {rho.min():.2f} to {rho.max():.2f} with" in PROSE
    assert f"finds {100 * found.min():.0f} to {found.max():.0%} of" in PROSE
