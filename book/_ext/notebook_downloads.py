"""Offer every page as a notebook. The theme does so only beside a link to a hosted kernel."""

from pathlib import Path
from typing import Any

import jupytext
import nbformat
from sphinx.application import Sphinx

_BEFORE_THE_THEME = 400


def add_notebook(app: Sphinx, page: str, _template: str, context: dict, doctree: Any) -> None:
    if doctree is None:  # the search page and the indexes
        return
    notebook = jupytext.read(app.env.doc2path(page), fmt="myst")
    notebook.metadata.pop("jupytext", None)
    target = Path(app.outdir, "_sources", f"{page}.ipynb")
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)
    context["ipynb_source"] = f"{page}.ipynb"


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", add_notebook, priority=_BEFORE_THE_THEME)
    return {"parallel_read_safe": True}
