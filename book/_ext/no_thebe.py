"""Drop the scripts of Thebe, which the book does not use.

Jupyter Book adds them twice, and the second copy is a script error on every page.
"""

from typing import Any

from sphinx.application import Sphinx


def drop_scripts(_app: Sphinx, _page: str, _template: str, context: dict, _doctree: Any) -> None:
    context["script_files"] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body')}"
    ]


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", drop_scripts, priority=900)
    return {"parallel_read_safe": True}
