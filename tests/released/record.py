"""``python -m tests.released.record COMMIT``: pin a release, by running the code of that commit."""

import contextlib
import json
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from tests.released.history import STORED, unpack


def store(name, content):
    lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in content.items())
    (STORED / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record(commit, checkout):
    sys.path.insert(0, str(checkout))
    import fjbv
    from tests.released import surface
    from tests.released.answers import plain

    assert Path(fjbv.__file__).is_relative_to(checkout)
    program = import_module(f"tests.released.program_{commit}")
    pages = [*checkout.glob("book/*.md"), *checkout.glob("notebooks/*.md")]
    notebooks = [page for page in pages if page.name != "try.md"]  # which is no download
    returned = getattr(program, "RETURNED", [])
    pinned = {
        "format": 1,
        "names": fjbv.__all__,
        "returned": returned,
        "signatures": surface.signatures([*fjbv.__all__, *returned]),
        "ancestors": surface.ancestors(fjbv.__all__),
        "flags": surface.flags(),
        "parameters": surface.notebook_parameters(checkout / "notebooks" / "evaluate.md"),
        "notebooks": sorted(
            page.relative_to(checkout).as_posix()
            for page in notebooks
            if "{code-cell}" in page.read_text(encoding="utf-8")
        ),
        "used": sorted({name for page in notebooks for name in surface.names_used(page)}),
    }
    store(f"surface-{commit}.json", pinned)
    program.write_inputs()
    store(f"answers-{commit}.json", {name: plain(call()) for name, call in program.CALLS.items()})


if __name__ == "__main__":
    (commit,) = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        record(commit, unpack(commit, ["fjbv", "book", "notebooks"], Path(folder, "checkout")))
