"""A tiny book with the real configuration, and a stand-in for the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
HEAD = """\
---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {display_name: Python 3, language: python, name: python3}
---
"""


class Book:
    program = Path(sys.executable).with_name("jupyter-book")
    command = (program, "build", "--warningiserror", "--keep-going", "--quiet", ".")

    def __init__(self, root):
        self.root, self.site = root, root / "_build" / "html"
        caches = shutil.ignore_patterns("__pycache__")  # which other workers may be writing
        for folder in ("bookbuild", "book/_ext", "book/_static"):
            if (ROOT / folder).exists():
                shutil.copytree(ROOT / folder, root / folder, ignore=caches)
        shutil.copy(ROOT / "_config.yml", root)
        self.write("book/references.bib", "@book{K, author={A. Kay}, title={Keys}, year={1999}, ")
        self.append("book/references.bib", "publisher={P}}")
        self.write("fjbv/__init__.py", "VALUE = 1\n")
        self.write("fjbv/runtime/threads.py", "def core_count():\n    return 2\n")
        self.variables = {k: v for k, v in os.environ.items() if k[:5] not in ("FJBV_", "GITHU")}
        self.variables |= {"PYTHONPATH": str(root), "FJBV_CACHE": str(root / ".cache")}

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def read(self, name):
        return (self.root / name).read_text(encoding="utf-8")

    def append(self, name, text):
        self.write(name, self.read(name) + text)

    def edit(self, name, old, new):
        """Replace some text, and hide that from anything that trusts the file's date."""
        before = (self.root / name).stat()
        assert old in self.read(name)
        self.write(name, self.read(name).replace(old, new))
        os.utime(self.root / name, ns=(before.st_atime_ns, before.st_mtime_ns))

    def page(self, name, code, prose=""):
        cell = f"```{{code-cell}} ipython3\n{code}\n```"
        self.write(f"book/{name}.md", f"{HEAD}\n# Page {name}\n\n{cell}\n\n{prose}\n")

    def contents(self, first, *others):
        parts = [{"caption": "All", "chapters": [{"file": f"book/{name}"} for name in others]}]
        toc = {"format": "jb-book", "root": f"book/{first}", "parts": parts}
        self.write("_toc.yml", yaml.safe_dump(toc))

    def build(self, succeeds=True):
        """Build as the Makefile does. ``ran`` then names the pages that were executed."""
        done = subprocess.run(
            self.command,
            cwd=self.root,
            env=self.variables,
            capture_output=True,
            text=True,
        )
        log = done.stdout + done.stderr
        assert (done.returncode == 0) == succeeds, log
        lines = [line.split() for line in done.stdout.splitlines() if line.startswith("Ran ")]
        self.ran = {line[1].removeprefix("book/") for line in lines}
        return log

    def html(self, name):
        return self.read(f"_build/html/book/{name}.html")


@pytest.fixture(scope="module")
def new_book(tmp_path_factory):
    return lambda: Book(tmp_path_factory.mktemp("book"))
