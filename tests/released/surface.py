"""The names, arguments, flags and notebook parameters of whichever fjbv is on the path."""

import ast
import inspect
import re

import jupytext

import fjbv
from fjbv.cli import build_parser


def arguments(function):
    """For each argument: its place if it has one, and its default if it has one."""
    return {
        name: [
            None if each.kind is each.KEYWORD_ONLY else place,
            None if each.default is each.empty else repr(each.default),
        ]
        for place, (name, each) in enumerate(inspect.signature(function).parameters.items())
    }


def signatures(names):
    found = {}
    for name in names:
        thing = resolve(name if ":" in name else f"fjbv:{name}")
        if name in fjbv.__all__ and not (inspect.isclass(thing) and issubclass(thing, Exception)):
            found[name] = arguments(thing)
        for member, method in inspect.getmembers(thing, inspect.isfunction):
            if not member.startswith("_"):
                found[f"{name}.{member}"] = arguments(method)
    return found


def ancestors(names):
    classes = [thing for name in names if inspect.isclass(thing := getattr(fjbv, name))]
    return {each.__name__: [base.__name__ for base in each.__mro__] for each in classes}


def flags():
    (commands,) = build_parser()._subparsers._group_actions
    return {
        name: {flag: action.nargs for action in parser._actions for flag in action.option_strings}
        for name, parser in commands.choices.items()
    }


def notebook_parameters(notebook):
    cells = jupytext.read(notebook).cells
    (cell,) = [cell for cell in cells if "parameters" in cell.metadata.get("tags", [])]
    return {
        line.targets[0].id: ast.literal_eval(line.value) for line in ast.parse(cell.source).body
    }


def names_used(notebook):
    """The dotted names that a notebook takes from fjbv, in its code or its prose."""
    text = notebook.read_text(encoding="utf-8")
    for module, names in re.findall(r"^from (fjbv\S*) import (\([^)]*|.*)", text, re.MULTILINE):
        for name, alias in re.findall(r"(\w+)(?: as (\w+))?", names):
            yield f"{module}:{name}"
            for attribute in re.findall(rf"(?<![\w./]){alias or name}\.(\w+)[( ]", text):
                yield f"{module}:{name}.{attribute}"
    for module, alias in re.findall(r"^import (fjbv\S+) as (\w+)", text, re.MULTILINE):
        yield from (f"{module}:{name}" for name in re.findall(rf"\b{alias}\.(\w+)\(", text))
    yield from (f"fjbv:{name}" for name in re.findall(r"\{eval\}`fjbv\.([\w.]+)", text))


def resolve(dotted):
    module, names = dotted.split(":")
    first, *rest = names.split(".")
    thing = getattr(__import__(module, fromlist=[first]), first)
    for name in rest:
        thing = getattr(thing, name)
    return thing
