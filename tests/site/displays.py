"""What a built page fails to show or to caption. ``python -m tests.site.displays`` lists it."""

import ast
from pathlib import Path

from bookbuild import script
from bookbuild.notebooks import CELL_CLASS
from bookbuild.site import article

ROOT = Path(__file__).parents[2]


def faults(root, name):
    """A sentence for each cell of the page that should show something and does not."""
    page, source = article(root / "_build/html", name, False), script.read(root / f"{name}.md")
    for index, cell in enumerate(source.cells if source else ()):
        if (built := page.find(class_=f"{CELL_CLASS}{index}")) is None:
            continue
        where, tags = f"the cell that begins {cell.source[:50]!r}", cell.metadata.get("tags", [])
        for kind, element in [("table", "table"), ("figure", "img, svg")]:
            if kind in cell.metadata.get("mystnb", {}) and not built.select(element):
                yield f"{where} has a caption but shows no {kind}"
        if built.find(class_="cell_output") or "hide-cell" in tags:
            continue
        if "hide-input" in tags:
            yield f"{where} hides its input and shows nothing; tag it hide-cell if that is meant"
        elif any(isinstance(node, ast.Assert) for node in ast.walk(ast.parse(cell.source))):
            yield f"{where} is a silent check in view; show its result, or tag it hide-cell"


def uncaptioned(root, name):
    """The first words of each table that lacks a number or a caption."""
    for table in article(root / "_build/html", name, False)("table"):
        figure = table.find_parent(class_="computed-table")
        caption = figure.figcaption if figure else table.caption
        number = caption and caption.find(class_="caption-number")
        if not (number and number.text.startswith("Table") and caption.find(class_="caption-text")):
            yield f"no numbered caption on the table {' '.join(table.text.split())[:60]!r}"


if __name__ == "__main__":
    for path in sorted((ROOT / "_build/html/book").glob("*.html")):
        for fault in (*faults(ROOT, f"book/{path.stem}"), *uncaptioned(ROOT, f"book/{path.stem}")):
            print(f"{path.stem}: {fault}")
