import subprocess
import sys

import nbformat
import pytest

from tests.notebooks import stored


def nbval(notebook, folder):
    nbformat.write(notebook, folder / "page.ipynb")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-qx",
        "--nbval",
        "--nbval-current-env",
        "page.ipynb",
    ]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_every_notebook_has_stored_outputs_and_none_is_left_over():
    assert {path.stem for path in stored.EXPECTED.iterdir()} == set(stored.PAGES)


@pytest.mark.parametrize("name", stored.PAGES)
def test_the_stored_outputs_belong_to_the_present_source(name):
    present = [stored.digest(cell) for cell in stored.code_cells(stored.PAGES[name])]
    assert [cell["source"] for cell in stored.read(name)] == present, (
        f"the code has changed; run: make expected PAGES={name}"
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", stored.PAGES)
def test_nbval_finds_the_stored_outputs(name, tmp_path):
    """Once the book is built, this runs the downloads, in a folder that has none of its files."""
    stored.share_runs(tmp_path / "fjbv-files")
    run = nbval(stored.with_expected_outputs(name, tmp_path), tmp_path)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.slow
def test_nbval_notices_one_wrong_digit(tmp_path):
    notebook = stored.with_expected_outputs("index", tmp_path)
    data = next(
        output.data for cell in notebook.cells for output in cell.outputs if "data" in output
    )
    data["text/plain"] = "".join(data["text/plain"]).replace("0.", "1.", 1)
    assert "Cell outputs differ" in nbval(notebook, tmp_path).stdout
