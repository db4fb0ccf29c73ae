"""Numbers for computed tables, and the paper's own numbers for its results.

A code cell that shows a table gives it a caption as it would a figure, under the key ``table``::

    mystnb:
      table: {name: tab-scores, caption: The five highest scores.}

A theorem, proposition, corollary or definition with the option ``:paper: 2.9`` takes that number.
The book's own statements are counted 1, 2, 3 and so on, so that none has two numbers.
"""

from itertools import count
from typing import Any, ClassVar

from docutils import nodes
from myst_nb.core.render import create_figure_context
from myst_nb.sphinx_ import SphinxNbRenderer
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx_proof.directive import ElementDirective

_KINDS = ("theorem", "proposition", "corollary", "definition")
_RENDERER: Any = SphinxNbRenderer
_render_outputs = _RENDERER._render_nb_cell_code_outputs


class ComputedTable(nodes.figure):
    """A caption and then a cell's output, counted with the tables."""


def _visit(writer: Any, node: ComputedTable) -> None:
    writer.body.append(writer.starttag(node, "figure", CLASS="computed-table"))


def _depart(writer: Any, _node: ComputedTable) -> None:
    writer.body.append("</figure>\n")


def _caption_outputs(renderer: Any, token: Any, outputs: list[Any]) -> None:
    """Render a cell's outputs, with its caption above the first one that is a table."""
    options = token.meta["metadata"].get("mystnb", {}).get("table")
    for output in outputs:
        if not options or "<table" not in output.get("data", {}).get("text/html", ""):
            _render_outputs(renderer, token, [output])
            continue
        with create_figure_context(renderer, options, token.map[0]):
            _render_outputs(renderer, token, [output])
        table, options = renderer.current_node[-1], None
        table.__class__ = ComputedTable  # in place, since its name is registered already
        # Docutils expects a caption to come last, and leaves it open for the figure to close.
        table[:0] = [table.pop(), nodes.raw("", "</figcaption>", format="html")]


class Statement(ElementDirective):
    """A statement whose title says whether it is the paper's or the book's."""

    option_spec: ClassVar = {**ElementDirective.option_spec, "paper": str.strip}

    def run(self) -> list[nodes.Node]:
        node: Any = super().run()[0]
        number = self.env.proof_list[node["label"]]["paper"] = self.options.get("paper")
        node["classes"].append("from-the-paper" if number else "our-own")
        node[0].insert(0, nodes.Text("of the paper" if number else "of this book"))
        return [node]


def _share_one_counter(_app: Sphinx, config: Config) -> None:
    config.prf_realtyp_to_countertyp = dict.fromkeys(_KINDS, "theorem")


def _renumber(_app: Sphinx, env: Any) -> list[str]:
    pages = [kinds.get("theorem", {}) for kinds in env.toc_fignumbers.values()]
    places = [(number, label, page) for page in pages for label, number in page.items()]
    ours = count(1)
    for _, label, page in sorted(places):
        page[label] = (env.proof_list[label]["paper"] or next(ours),)
    return []


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx_proof")
    app.add_enumerable_node(ComputedTable, "table", html=(_visit, _depart))
    _RENDERER._render_nb_cell_code_outputs = _caption_outputs  # MyST-NB offers no hook
    for kind in _KINDS:
        app.add_directive_to_domain("prf", kind, Statement, override=True)
    app.connect("config-inited", _share_one_counter)
    app.connect("env-get-updated", _renumber, priority=900)  # after Sphinx has counted
    return {}
