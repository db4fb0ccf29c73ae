"""Loaded into each page's kernel: complain when a cell computes something to show and drops it.

A notebook shows only a cell's last expression, so a table is lost when a line is added below it.
The complaint goes to the standard error stream, where anything fails the build.
"""

import ast
import builtins
import sys
from collections.abc import Iterator
from typing import Any

_RICH = ("_repr_html_", "_repr_markdown_", "_repr_latex_", "to_frame")


def _statements(body: list[ast.stmt]) -> Iterator[ast.Expr]:
    for statement in body:
        if isinstance(statement, ast.Expr):
            yield statement
        elif isinstance(statement, ast.If | ast.For):
            yield from _statements(statement.body + statement.orelse)


def _note(value: Any, source: str, is_call: bool) -> None:
    """A call is often made for its effect, and then returns nothing that has a rich display."""
    drawn = type(value).__module__.startswith("matplotlib")  # figures show themselves
    if not is_call or (not drawn and any(hasattr(type(value), name) for name in _RICH)):
        print(f"Never shown: {source}. End the cell with it, or assign it.", file=sys.stderr)


class _Watch(ast.NodeTransformer):
    def visit_Module(self, node: ast.Module) -> ast.Module:
        for statement in _statements(node.body):
            if statement is not node.body[-1]:
                value = statement.value
                facts = ast.Constant(ast.unparse(value)), ast.Constant(isinstance(value, ast.Call))
                statement.value = ast.Call(ast.Name("_dropped", ast.Load()), [value, *facts], [])
        return node


def load_ipython_extension(shell: Any) -> None:
    vars(builtins)["_dropped"] = _note
    shell.ast_transformers.append(_Watch())
