import pytest

import fjbv
from fjbv.files import delimited


@pytest.fixture
def save(tmp_path):
    """Write text or bytes exactly as given, under a name that says nothing of the format."""

    def save(content, name="data"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(params=["row by row", "pandas"])
def read(request, save, monkeypatch):
    """read_network on some content, once by the way of small files and once by that of large."""
    if request.param == "pandas":
        monkeypatch.setattr(delimited, "PANDAS_FROM_BYTES", 0)
    return lambda content, **options: fjbv.read_network(save(content), **options)
