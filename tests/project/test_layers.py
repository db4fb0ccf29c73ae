"""Data moves one way: a module imports only from its own layer and those before it."""

import ast
import subprocess
import sys
from pathlib import Path

import fjbv

LAYERS = [
    {"errors", "memory", "work", "ranking", "arcs"},
    {"files", "datasets"},
    {"network", "values", "loading", "reading", "profiles"},
    {"solvers"},
    {"resolvent", "model", "response", "timing", "scoring", "sweeping"},
    {"centralities", "selection", "uncertainty"},
    {"evaluation"},
    {"plots"},
    {"batch", "book", "cli", "__init__", "__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
PACKAGE = Path(fjbv.__file__).parent


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                first, second, *_ = f"{prefix}{alias.name}.".split(".")
                if first == "fjbv" and second in LEVEL:
                    yield second


def test_no_module_imports_a_later_layer():
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        assert [name for name in imports(path) if LEVEL[name] > LEVEL[own]] == [], path


def test_solvers_see_neither_labels_nor_files():
    used = {name for path in (PACKAGE / "solvers").rglob("*.py") for name in imports(path)}
    assert used <= {"solvers", "errors", "memory", "work"}


def test_a_small_graph_loads_no_heavy_library():
    code = "import sys, fjbv; fjbv.scores(fjbv.load('karate'), 0.5); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "scipy" in loaded
    assert not loaded & {"numba", "matplotlib", "IPython", "pooch", "openpyxl", "scipy.stats"}


def test_the_api_page_lists_every_public_name():
    page = (PACKAGE.parent / "book" / "api.md").read_text(encoding="utf-8")
    assert [name for name in fjbv.__all__ if f":: fjbv.{name}\n" not in page] == []
