"""The package, installed elsewhere, works with its declared dependencies and nothing more."""

import os
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]

PROGRAM = """
import importlib.util, fjbv
assert "installed" in fjbv.__file__
assert not any(map(importlib.util.find_spec, ["matplotlib", "jupytext", "sphinx", "IPython"]))
print(fjbv.scores(fjbv.load("karate"), 0.6)["broadcasting"].idxmax())
"""


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def link_dependencies(name, folder):
    """Stand in for a download: link what ``name`` requires from this environment to ``folder``."""
    for requirement in map(Requirement, distribution(name).requires or []):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            package = distribution(requirement.name)
            for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
                if not (folder / top).exists():
                    (folder / top).symlink_to(package.locate_file(top))
            link_dependencies(requirement.name, folder)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_computes_scores(route, tmp_path):
    if route == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
        (source,) = tmp_path.glob("*.whl")
    elif shutil.which("git") and (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy of the project is not a git checkout")
    target = tmp_path / "installed"
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    run(sys.executable, "-m", "pip", "install", *offline, "--target", target, source)
    assert (target / "fjbv" / "_notebooks" / "evaluate.md").is_file()

    link_dependencies("fjbv", target)
    alone = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert run(sys.executable, "-S", "-c", PROGRAM, **alone) == "33\n"
    (tmp_path / "arcs.csv").write_text("source,target\nhub,a\nhub,b\n")
    assert "hub" in run(sys.executable, "-S", "-m", "fjbv", "rank", "arcs.csv", **alone)
