"""What the commands share to read answers and opinions."""

from __future__ import annotations

import argparse
import os
import warnings
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fjbv
from fjbv.cli import job
from fjbv.cli.terminal import say
from fjbv.errors import show

if TYPE_CHECKING:
    from fjbv.fitting import Survey
    from fjbv.inputs.answers import Coding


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
        type=_reliability,
        metavar="R",
        help="the share of an answer's variance that is opinion and not error, such as 0.7; "
        "without it the susceptibilities take answers as exact, and tend to be too high",
    )
    group.add_argument(
        "--self-weight",
        type=lambda text: text if text == "fit" else job.self_weight(text),
        metavar="W",
        help="the attention that people give to their own latest answer: a number from 0 (the "
        "default) to below 1, or fit to estimate it",
    )


def _reliability(text: str) -> float:
    with suppress(ValueError):
        if 0 < (value := float(text.replace(",", "."))) <= 1:
            return value
    raise argparse.ArgumentTypeError(f"must be above 0 and at most 1, not {show(text)}")


def check(args: argparse.Namespace, opinions: object = None) -> None:
    """Refuse a flag that would do nothing, as there are no answers or ``opinions`` for it."""
    idle = [] if args.answers else ["answer_reliability"]
    idle += (
        [] if args.answers or opinions else ["rounds", "missing", "scale", "fill", "self_weight"]
    )
    for name in idle:
        if getattr(args, name, None) is not None:
            raise fjbv.InputError(f"--{name.replace('_', '-')} needs --answers")


def coding(args: argparse.Namespace, path: str | None = None) -> Coding:
    """What the flags say about answers or opinions, which the network's file may hold too."""
    from fjbv.inputs.answers import Coding

    flags: dict[str, Any] = {name: getattr(args, name, None) for name in Coding.__match_args__}
    shared = args.named and path in _names(args)
    return Coding(**flags if shared else flags | {"named": None, "sheet": None})


def _names(args: argparse.Namespace) -> list[str]:
    return [args.network] if isinstance(args.network, str) else args.network


def read_networks(args: argparse.Namespace) -> list[fjbv.Network]:
    """The network of each wave. ``args.network`` is one name or a list."""
    flags = vars(args) | ({} if args.named else {"respondent": None})  # which is for the answers
    return [job.read_network(argparse.Namespace(**flags | {"network": n})) for n in _names(args)]


def fit(args: argparse.Namespace, networks: Any = None, verdict: bool = True) -> Survey:
    """Fit ``args.answers`` on the networks, and say what was read and what was found."""
    from fjbv.fitting import fit_survey

    networks = networks or read_networks(args)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fjbv.NoInfluenceWarning)  # the verdict says it
        survey = fit_survey(
            networks,
            args.answers,
            coding(args, args.answers),
            args.self_weight or 0,
            args.answer_reliability,
        )
    say(f"Read {args.answers}: {', '.join(survey.notes)}")
    if verdict:
        say(survey.fit.influence.verdict)
    return survey


def read_opinions(
    args: argparse.Namespace, network: fjbv.Network, given: str
) -> tuple[fjbv.Network, Any]:
    """The network with any respondents who have no ties, and a Series or DataFrame of opinions."""
    from fjbv import surveys

    is_file = os.path.exists(os.path.expanduser(given)) or given not in network.attributes
    source = Path(given) if is_file else given
    rounds = args.rounds if args.answers in (None, given) else None
    network, opinions, notes = surveys.read_opinions(network, source, coding(args, given), rounds)
    say(f"Read {given if is_file else f'the node attribute {show(given)}'}: {', '.join(notes)}")
    return network, opinions
