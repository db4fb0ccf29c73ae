"""Run the chapters' own checks and turn what happens into verdicts.

A code cell takes part through a tag that names a claim:

``check-8``
    It asserts claim 8 as the book states it.
``corrects-8``
    It asserts that the paper's wording of the claim fails on an example.
``extends-8``
    It asserts a wider form of the claim.
"""

import ast
import contextlib
import io
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

_TAG = re.compile(r"(check|corrects|extends)-(.+)")
_COUNTER = "_count_assertion"


@dataclass
class Outcome:
    """What the cells of one claim did: which roles passed, which failed and why."""

    assertions: int = 0
    passed: set[str] = field(default_factory=set)
    failures: list[tuple[str, str]] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        """A correction or an extension counts only if all of its cells passed."""
        failed = {role for role, _ in self.failures}
        shown = self.passed - failed
        if "check" in failed:
            return "fails"
        if "check" not in shown:
            return "not checked"
        if "corrects" in shown:
            return "holds as corrected"
        return "extended" if "extends" in shown else "holds"


def run_checks(pages: Iterable[str | Path]) -> dict[str, Outcome]:
    """Execute the MyST notebooks ``pages`` and return the outcome of each claim that they tag.

    Each page runs in a fresh namespace, without its figures and its folded cells, unless they are
    tagged. A tagged cell passes if it executes at least one assertion and raises nothing. If an
    untagged cell raises, the page's later checks fail, since what they build on is broken.
    """
    import jupytext

    outcomes: dict[str, Outcome] = defaultdict(Outcome)
    for page in map(Path, pages):
        if not page.is_file():
            raise FileNotFoundError(f"{page} is missing; run this in the folder of the chapters")
        namespace: dict[str, Any] = {}
        broken = ""
        for number, cell in enumerate(jupytext.read(page).cells, 1):
            tags = cell.metadata.get("tags", [])
            claims = [match.groups() for tag in tags if (match := _TAG.fullmatch(tag))]
            for_show = "hide-cell" in tags or "figure" in cell.metadata.get("mystnb", {})
            if cell.cell_type != "code" or (for_show and not claims):
                continue
            count, error = (0, broken) if broken else _run(cell.source, page, number, namespace)
            broken = broken if claims else error
            for role, claim in claims:
                outcomes[claim].assertions += count
                if error or not count:
                    outcomes[claim].failures.append((role, error or f"{page}: no assertion ran"))
                else:
                    outcomes[claim].passed.add(role)
    return dict(outcomes)


class _CountAssertions(ast.NodeTransformer):
    def visit_Assert(self, node: ast.Assert) -> list[ast.stmt]:
        return [*ast.parse(f"{_COUNTER}(None)").body, node]


def _run(source: str, page: Path, number: int, namespace: dict[str, Any]) -> tuple[int, str]:
    """How many assertions the cell executed, and what it raised, if anything."""
    executed: list[None] = []
    namespace[_COUNTER] = executed.append
    where = f"{page}, cell {number}"
    try:
        tree = ast.fix_missing_locations(_CountAssertions().visit(ast.parse(source)))
        with contextlib.redirect_stdout(io.StringIO()):
            exec(compile(tree, where, "exec", optimize=0), namespace)
    except Exception as error:
        return len(executed), f"{where}: {error!r}"
    return len(executed), ""
