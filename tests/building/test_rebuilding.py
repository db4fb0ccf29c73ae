"""A rebuilt book is never stale, and runs no page without cause."""

import re
import shutil
import signal
import subprocess
import time

import psutil
import pytest

from bookbuild import inputs, script

THEOREM = "```{{prf:theorem}} A claim\n:label: {}\n\nIt holds.\n```\n"
RUNNER = """\
import jupytext
def run(page):
    names = {}
    exec(jupytext.read(page).cells[1].source, names)
    return names["x"]
"""
CHILD = """\
import subprocess, sys
code = "print(open('../benchmarks/results.json').read())"
print(subprocess.check_output([sys.executable, "-c", code], text=True))"""
AROUND_A_REMOVED_CELL = """\
First {eval}`n`.

```{code-cell} ipython3
:tags: [remove-cell]
n = 4202
```

Then {eval}`n`."""
FILES = {
    "reader": "book/data/value.txt",
    "results": "_runs/karate/nodes.csv",
    "tool": "bookbuild/helper.py",
    "parent": "benchmarks/results.json",
}
PAGES = ["theory", "verdicts", *FILES]


@pytest.fixture(scope="module")
def book(new_book):
    """Each test starts from a built book, and leaves one."""
    book = new_book()
    book.write("fjbv/book/__init__.py", "")
    book.write("fjbv/book/checks.py", RUNNER)
    for page, file in FILES.items():
        book.write(file, f"TEXT = '{page}-one'")
    book.page("theory", "import fjbv\nx = 100 + fjbv.VALUE", "x is {eval}`x`. Old words.")
    book.append("book/theory.md", THEOREM.format("first"))
    book.page("verdicts", "from fjbv.book.checks import run\nrun('theory.md')")
    book.append("book/verdicts.md", THEOREM.format("second") + "\nSee {prf:ref}`first`.")
    book.page("reader", "n = 4201\nprint(open('data/value.txt').read())", AROUND_A_REMOVED_CELL)
    book.page("results", "print(open('../_runs/karate/nodes.csv').read())")
    book.page("tool", "from bookbuild.helper import TEXT\nprint(TEXT)")
    book.page("parent", CHILD)
    book.write("book/extra.md", "# Passing guest\n")
    book.contents(*PAGES, "extra")
    book.build()
    assert book.ran == set(PAGES)
    return book


def site(book):
    return {p: p.read_bytes() for p in book.site.rglob("*") if p.is_file() and p.suffix != ".js"}


@pytest.mark.slow
def test_new_prose_runs_nothing_and_gives_the_site_of_a_fresh_reading(book):
    book.edit("book/theory.md", "Old words.", "New words.\n\n" + THEOREM.format("inserted"))
    book.edit("book/parent.md", "Page parent", "Renamed")
    book.build()
    assert book.ran == set()
    assert "New words" in book.html("theory")
    assert "Theorem 3" in book.html("verdicts") and "Renamed" in book.html("reader")
    rebuilt = site(book)
    shutil.rmtree(book.root / "_build" / ".doctrees")
    book.build()
    assert [path for path, content in site(book).items() if rebuilt.pop(path) != content] == []
    assert not rebuilt


@pytest.mark.slow
def test_new_code_reruns_its_page_and_the_page_that_executes_it(book):
    book.edit("book/theory.md", "100 +", "700 +")
    book.build()
    assert book.ran == {"theory", "verdicts"}
    assert "701" in book.html("theory") and "701" in book.html("verdicts")


@pytest.mark.slow
def test_a_changed_file_reruns_the_page_that_reads_it_wherever_it_lies(book):
    """Beside the page, among the batch's results or the build's tools, or in another process."""
    for file in FILES.values():
        book.edit(file, "one", "three")
    book.build()
    assert book.ran == set(FILES)
    for page in FILES:
        assert f"{page}-three" in book.html(page)


@pytest.mark.slow
def test_a_changed_package_reruns_every_page(book):
    book.edit("fjbv/__init__.py", "1", "45")
    book.build()
    assert book.ran == set(PAGES)
    assert "45</span>" in book.html("theory").partition("x is")[2]


@pytest.mark.slow
def test_a_failure_or_warning_comes_back_until_it_is_mended(book):
    sources = {f"book/{page}.md": book.read(f"book/{page}.md") for page in PAGES}
    book.edit("book/theory.md", ":label: first", ":label: other")  # an unchanged page uses it
    book.edit("book/reader.md", "print(", "import warnings; warnings.warn('beware')\nprint(")
    book.edit("book/results.md", "print(", "6 * 7\nprint(")
    book.append("book/parent.md", "{unknown}`role`")
    for _ in range(2):
        log = book.build(succeeds=False)
        for page, complaint in [("verdicts", "first"), ("parent", "unknown")]:
            assert re.search(f"{page}.*{complaint}", log), log
        for page in ("reader", "results"):
            assert re.search(f"{page}.*stderr", log), log
    for name, source in sources.items():
        book.write(name, source)
    book.edit("book/reader.md", "print(", "assert 1 > 2\nprint(")
    for _ in range(2):
        assert "AssertionError" in book.build(succeeds=False)
    book.edit("book/reader.md", "assert 1 > 2\n", "")
    book.build()


@pytest.mark.slow
def test_a_removed_page_vanishes(book):
    assert "Passing guest" in book.html("theory")
    (book.root / "book/extra.md").unlink()
    book.contents(*PAGES)
    book.build()
    assert book.ran == set() and not list(book.site.rglob("extra.*"))
    assert "guest" not in book.html("theory") + book.read("_build/html/searchindex.js")


@pytest.mark.slow
def test_an_expression_sees_what_a_removed_cell_did(book):
    html = book.html("reader")
    assert html.index("4201", html.index("First ")) < html.index("Then ") < html.rindex("4202")


@pytest.mark.slow
def test_a_download_leaves_the_batchs_results_behind(book):
    assert "unpack(" in book.read("_build/html/_sources/book/reader.ipynb")
    assert "unpack(" not in book.read("_build/html/_sources/book/results.ipynb")


@pytest.mark.slow
def test_without_a_repository_there_is_no_launch_button(book):
    assert "theory.ipynb" in book.html("theory") and "launch-buttons" not in book.html("theory")


@pytest.mark.slow
def test_an_interruption_stops_the_kernels(new_book):
    book = new_book()
    book.page(
        "long", "import os, time\nprint(os.getpid(), file=open('pid', 'w', 1))\ntime.sleep(600)"
    )
    book.write("book/other.md", "# Other\n")
    book.contents("long", "other")
    pid = book.root / "book/pid"
    with subprocess.Popen(book.command, cwd=book.root, env=book.variables) as build:
        while build.poll() is None and not (pid.exists() and pid.read_text()):
            time.sleep(0.1)
        build.send_signal(signal.SIGINT)
        assert build.wait(120) != 0
    assert not psutil.pid_exists(int(pid.read_text()))


def test_every_page_depends_on_the_data_and_the_environment(tmp_path, monkeypatch):
    for folder in ("data", "cache", "book/examples", "site"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.setenv("FJBV_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("FJBV_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("FJBV_REQUIRE_DATA", raising=False)
    monkeypatch.syspath_prepend(tmp_path / "site")
    seen = {inputs.shared([tmp_path / "book"])}
    assert inputs.shared([tmp_path / "book"]) in seen
    for change in [
        lambda: (tmp_path / "data/edges.txt").write_text("0 1"),
        lambda: (tmp_path / "data/edges.txt").write_text("0 12"),
        lambda: (tmp_path / "cache/edges.txt").write_text("0 1"),
        lambda: (tmp_path / "book/examples/new.csv").touch(),
        lambda: (tmp_path / "site/library-2.0.dist-info").mkdir(),
        lambda: monkeypatch.setenv("FJBV_REQUIRE_DATA", "1"),
        lambda: monkeypatch.delenv("FJBV_DATA"),
    ]:
        change()
        now = inputs.shared([tmp_path / "book"])
        assert now not in seen
        seen.add(now)


def test_quoted_expressions_are_found_wherever_they_stand(new_book):
    book = new_book()
    caption = "---\nmystnb:\n  figure:\n    caption: 'Of {eval}`n`.'\n---\nn = 1"
    book.page("page", caption, "{eval}`n +\n1` {eval}``'`'``\n\n| {eval}`n \\| 2` |")
    found = script.steps(script.read(book.root / "book/page.md"))
    assert [step.source for step in found] == ["n = 1", "n", "n + 1", "'`'", "n | 2"]
