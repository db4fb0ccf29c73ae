"""With ``--no-skips``, as in CI, a skipped test or file fails the run."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TEST = "import pytest\ndef test_it():\n    pytest.skip('no pyarrow')"
FILE = "import pytest\npytest.importorskip('absent')"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "flags", "status"),
    [(TEST, "--may-lack pyarrow", 0), (TEST, "-n 1", 1), (FILE, "-n 1 --may-lack pyarrow", 1)],
    ids=["excused", "test", "file"],
)
def test_an_unexpected_skip_fails(source, flags, status, tmp_path):
    (tmp_path / "test_skipped.py").write_text(source)
    (tmp_path / "test_other.py").write_text("def test_it():\n    assert True")
    command = [sys.executable, "-m", "pytest", "-p", "tests.conftest", "--no-skips", *flags.split()]
    done = subprocess.run([*command, tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    assert ("Unexpected skip" in done.stdout) == bool(status)
