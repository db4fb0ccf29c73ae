"""The flags that say how to read a network file."""

import argparse
from typing import Any

_KEYWORDS = (
    *("source", "target", "weight", "undirected", "reverse"),
    *("header", "comments", "layout", "delimiter", "decimal", "encoding", "sheet", "relation"),
    *("named", "respondent", "no_tie"),
)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each keyword of ``read_network``."""
    arcs = parser.add_argument_group(
        "reading the network", "A COLUMN is a name, or a number counted from 1."
    )
    arcs.add_argument("--source", metavar="COLUMN", help="the node that influences")
    arcs.add_argument("--target", metavar="COLUMN", help="the node that is influenced")
    weights = arcs.add_mutually_exclusive_group()
    weights.add_argument("--weight", metavar="COLUMN", help="the weight column or edge attribute")
    weights.add_argument("--unweighted", action="store_true", help="give every row weight 1")
    arcs.add_argument(
        "--undirected", action="store_true", default=None, help="influence runs both ways"
    )
    arcs.add_argument(
        "--reverse",
        action="store_true",
        default=None,
        help="turn every arc round, as for a list of who follows whom",
    )

    survey = parser.add_argument_group(
        "reading a survey",
        "COLUMNS are separated by commas, and may be patterns such as 'friend*'.",
    )
    survey.add_argument(
        "--named", metavar="COLUMNS", help="whom the respondent names, and so is influenced by"
    )
    survey.add_argument("--respondent", metavar="COLUMN", help="who answered")
    survey.add_argument(
        "--no-tie", metavar="CODES", help="codes that mean no tie, or nobody, such as 9,10"
    )

    form = parser.add_argument_group("only if a message asks for them")
    either = argparse.BooleanOptionalAction
    form.add_argument("--header", action=either, help="whether the first row names the columns")
    form.add_argument(
        "--comments", action=either, help="whether lines that start with # or %% are comments"
    )
    form.add_argument(
        "--layout", choices=["edges", "matrix", "adjlist"], help="what the table holds"
    )
    form.add_argument("--delimiter", metavar="CHAR", help="one character, or tab or space")
    form.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    form.add_argument("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    form.add_argument(
        "--sheet", metavar="NAME", help="the sheet of a workbook, or the file in a zip"
    )
    form.add_argument("--relation", metavar="NAME", help="one relation of several, or all")


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of ``read_network`` that the user set."""
    options = {name: value for name in _KEYWORDS if (value := getattr(args, name)) is not None}
    return {**options, "weight": None} if args.unweighted else options
