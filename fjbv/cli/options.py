"""The flags that several commands share."""

import argparse
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import fjbv
from fjbv.datasets import TITLES
from fjbv.errors import show

PROFILES = 12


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
    arcs.add_argument("--undirected", action="store_true", help="influence runs both ways")
    arcs.add_argument(
        "--reverse",
        action="store_true",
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
    defaults = fjbv.read_network.__kwdefaults__ or {}
    options = {k: v for k in defaults if (v := getattr(args, k)) not in (None, defaults[k])}
    return {**options, "weight": None} if args.unweighted else options


def at_least(least: int) -> Callable[[str], int]:
    """An argparse type for whole numbers."""

    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(
                f"must be a whole number of at least {least}, not {show(text)}"
            )
        return int(text)

    return whole_number


def _share(wanted: str, excluded: int) -> Callable[[str], float]:
    """An argparse type for a number from 0 to 1, one of which is ``excluded``."""

    def share(text: str) -> float:
        with suppress(ValueError):
            if 0 <= (value := float(text.replace(",", "."))) <= 1 and value != excluded:
                return value
        raise argparse.ArgumentTypeError(f"must be {wanted}, not {show(text)}")

    return share


def add_network(parser: argparse.ArgumentParser, metavar: str) -> None:
    """Add the network, as a list that may hold one for each round."""
    text = f"a network, or one of {', '.join(TITLES)}; or a network for each round"
    parser.add_argument("network", metavar=metavar, nargs="+", help=text)


def add_susceptibility(parser: Any, default: str) -> None:
    """Add ``--susceptibility``. ``default`` says what happens without it."""
    parser.add_argument(
        "-s",
        "--susceptibility",
        metavar="S",
        help="a number from 0 (stubborn) to 1 (wholly open), a file with one for each node, "
        f"or a node attribute (default: {default})",
    )


def add_answers(parser: Any) -> None:
    """Add ``--answers``, to the group that makes it exclude ``--susceptibility``."""
    parser.add_argument(
        "--answers", metavar="FILE", help="rounds of answers, to fit the susceptibilities to"
    )


def add_answer_options(parser: argparse.ArgumentParser, opinions: bool = False) -> None:
    """Add the flags for reading and fitting answers, and with ``opinions`` also ``--fill``."""
    group = parser.add_argument_group("reading and fitting answers")
    group.add_argument(
        "--rounds",
        action="append",
        metavar="COLUMNS",
        help="the columns of one question's answers in order, as w1,w2,w3 or 'trust*'; repeat it "
        "for each question",
    )
    group.add_argument(
        "--missing", metavar="CODES", help="codes that mean no answer, as in --missing=-99,9"
    )
    group.add_argument(
        "--scale", metavar="WORDS", help="answers in words, lowest first; they count from 1"
    )
    if opinions:
        group.add_argument(
            "--fill", metavar="VALUE", help="the opinion of those who gave none: mean, or a value"
        )
    group.add_argument(
        "--answer-reliability",
        type=_share("above 0 and at most 1", 0),
        metavar="R",
        help="the share of an answer's variance that is opinion and not error, such as 0.7; "
        "without it the susceptibilities take answers as exact, and tend to be too high",
    )
    group.add_argument(
        "--self-weight",
        type=lambda text: text if text == "fit" else _share("at least 0 and below 1", 1)(text),
        metavar="W",
        help="the attention that people give to their own latest answer: a number from 0 (the "
        "default) to below 1, or fit to estimate it",
    )


def add_table_options(parser: argparse.ArgumentParser, opinions: bool = False) -> None:
    """Add ``--out``, and how to read the answers and the network."""
    parser.add_argument(
        "-o", "--out", metavar="FILE", help="save the table as CSV or .xlsx; - prints the CSV"
    )
    add_answer_options(parser, opinions)
    add_reading_options(parser)


def add_solving_options(parser: argparse.ArgumentParser, opinions: bool = False) -> None:
    """Add the network, the susceptibilities, the output and the method."""
    add_network(parser, "FILE")
    given = parser.add_mutually_exclusive_group()
    add_susceptibility(given, "average over random profiles")
    given.add_argument(
        "--profiles",
        type=at_least(2),
        metavar="N",
        help=f"how many profiles to draw (default: {PROFILES} at random, or 100 from a fit)",
    )
    add_answers(parser)
    add_table_options(parser, opinions)
    group = parser.add_argument_group("computing")
    group.add_argument(
        "--method",
        choices=["auto", "exact", "estimate"],
        default="auto",
        help="auto, the default, estimates only where exact is out of reach",
    )
    group.add_argument(
        "--tolerance",
        type=float,
        default=1e-3,
        metavar="T",
        help="an estimate's relative error (default: %(default)s)",
    )
    group.add_argument(
        "--seed",
        type=at_least(0),
        default=0,
        metavar="N",
        help="for the profiles and any estimate (default: %(default)s)",
    )
