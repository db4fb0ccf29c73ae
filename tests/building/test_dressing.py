"""Numbers, captions and the glossary on a tiny book, and the checks that miss none of them."""

import re

import nbformat
import pytest

from bookbuild import downloads, lab
from bookbuild.site import article
from tests.site import displays

pytestmark = pytest.mark.slow

TABLE = """
class Table:
    def _repr_html_(self):
        return "<table><tr><td>computed</td></tr></table>"
"""
CAPTIONED = """
```{prf:proposition} Ours
:label: ours
A {term}`Widget`.
```

```{prf:corollary} Theirs
:label: theirs
:paper: 2.10
See {prf:ref}`theirs`, {prf:ref}`later` and {numref}`tab-computed`.
```

```{prf:theorem} Ours too
:label: later
More {term}`widgets <widget>`.
```

:::{table} Written.

| written |
|---|
| 1 |
:::

```{code-cell} ipython3
---
mystnb: {table: {name: tab-computed, caption: 'Of {eval}`6 * 7` and $x$.'}}
---
print("first")
Table()
```
"""
FAULTY = """
| bare |
|---|
| 1 |

```{code-cell} ipython3
Table()
```

```{code-cell} ipython3
---
mystnb: {table: {caption: Lost.}}
---
print("captioned")
```

```{code-cell} ipython3
:tags: [hide-input]
hidden = Table()
```

```{code-cell} ipython3
assert "silent"
```

```{code-cell} ipython3
:tags: [hide-cell]
assert "folded"
```
"""
LOST = "Table()\ndef f(): ...\nx = 1\nif x:\n    x + 1\nprint(x)\n[].append(x)\nx"
GLOSSARY = "# Glossary\n\n```{glossary}\nwidget\n  A *small* thing.\n\nother\n  Unused.\n```\n"


@pytest.fixture(scope="module")
def book(new_book):
    book = new_book()
    book.page("good", TABLE, CAPTIONED)
    book.page("faulty", TABLE + LOST, FAULTY)
    book.write("book/glossary.md", GLOSSARY)
    book.contents("good", "faulty", "glossary")
    book.log = book.build(succeeds=False)
    return book


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def test_a_statement_has_one_number_and_says_whose_it_is(book):
    page = article(book.site, "book/good")
    assert [title.text for title in page.select(".admonition-title")] == [
        "Proposition 1 of this book (Ours)",
        "Corollary 2.10 of the paper (Theirs)",
        "Theorem 2 of this book (Ours too)",
    ]
    assert "See Corollary 2.10, Theorem 2 and Table 2." in page.text


def test_captions_and_terms_reach_the_notebooks(book, tmp_path):
    text = prose(downloads.download(book.root, book.site, "book/good", None))
    assert "**Table 1** Written." in text and "**Table 2** Of 42 and $x$." in text
    assert text.count("- **widget**: A *small* thing.") == 1 and "Unused" not in text
    lab.write(book.root, book.site, tmp_path)
    assert "[widgets](glossary.ipynb)" in prose(nbformat.read(tmp_path / "good.ipynb", 4))
    assert "A *small* thing." in prose(nbformat.read(tmp_path / "glossary.ipynb", 4))


def test_the_checks_of_the_site_find_each_fault_and_no_other(book):
    assert not [*displays.faults(book.root, "book/good")]
    assert not [*displays.uncaptioned(book.root, "book/good")]
    captioned, hidden, silent = displays.faults(book.root, "book/faulty")
    assert "captioned" in captioned and "hidden =" in hidden and 'assert "silent"' in silent
    written, computed = displays.uncaptioned(book.root, "book/faulty")
    assert "bare" in written and "computed" in computed


def test_a_dropped_display_is_what_fails_the_build(book):
    assert "good.md" not in book.log and book.log.count("stderr was found") == 1
    shown = article(book.site, "book/faulty").text
    assert re.findall(r"Never shown: (.*?)\. End", shown) == ["Table()", "x + 1"]
