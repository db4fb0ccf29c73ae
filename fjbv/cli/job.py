"""What the commands share: the network and the susceptibilities.

The heavy libraries are imported on use, so that ``--help`` needs none of them.
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import fjbv
from fjbv.cli.options import reading_options
from fjbv.cli.terminal import say
from fjbv.datasets import TITLES
from fjbv.errors import FileError, InputError, show

if TYPE_CHECKING:
    import pandas as pd


def at_least(least: int) -> Callable[[str], int]:
    """An argparse type for whole numbers."""

    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(
                f"must be a whole number of at least {least}, not {show(text)}"
            )
        return int(text)

    return whole_number


def self_weight(text: str) -> float:
    """An argparse type for a self-weight."""
    with suppress(ValueError):
        if 0 <= (value := float(text.replace(",", "."))) < 1:
            return value
    raise argparse.ArgumentTypeError(f"must be at least 0 and below 1, not {show(text)}")


def add_network(parser: argparse.ArgumentParser, metavar: str, waves: bool = False) -> None:
    """Add the network. With ``waves`` it is a list, which may hold one for each round."""
    text = f"a network, or one of {', '.join(TITLES)}" + waves * "; or a network for each round"
    parser.add_argument("network", metavar=metavar, nargs="+" if waves else None, help=text)


def add_susceptibility(parser: Any, default: str | None = None) -> None:
    """Add ``--susceptibility``, which is required unless ``default`` says what happens without."""
    parser.add_argument(
        "-s",
        "--susceptibility",
        metavar="S",
        required=default is None,
        help="a number from 0 (stubborn) to 1 (wholly open), a file with one for each node, "
        "or a node attribute" + (f" (default: {default})" if default else ""),
    )


def read_network(args: argparse.Namespace) -> fjbv.Network:
    """The network in the file, or failing a file the one of that name. Says what was read."""
    name, options = args.network, reading_options(args)
    if name in TITLES and not os.path.isfile(name):
        if options.keys() - {"encoding", "decimal"}:  # those two serve the other files too
            raise InputError(f"{name} is built in, and the flags for reading apply only to files")
        network = fjbv.load(name)
        name += " (built in)"
    elif not os.path.lexists(os.path.expanduser(name)):
        raise FileError(f"{name}: there is no such file, and it is none of {', '.join(TITLES)}")
    else:
        network = fjbv.read_network(name, **options)
    say(f"Read {name}: {network.describe()}")
    return network


def read_susceptibility(args: argparse.Namespace, network: fjbv.Network) -> float | pd.Series:
    """One number, or one profile from a file or an attribute."""
    import pandas as pd

    from fjbv.files.node_files import read_susceptibilities
    from fjbv.inputs.text import is_numeral
    from fjbv.inputs.values import susceptibilities

    given = args.susceptibility
    if is_numeral(given) and "%" not in given:
        with suppress(ValueError):
            return float(given.replace(",", "."))
    if not os.path.exists(os.path.expanduser(given)):
        if given in network.attributes:
            say(f"Susceptibility: the node attribute {show(given)}")
            return pd.Series(susceptibilities(network, given), network.nodes)
        raise InputError(
            "--susceptibility takes a number from 0 to 1, or the name of a file or node attribute, "
            f"and {show(given)} is neither"
        )
    notes: list[str] = []
    values = read_susceptibilities(given, network.nodes, args.encoding, notes)
    summary = f"{len(values):,} susceptibilities from {values.min():g} to {values.max():g}"
    say(f"Read {given}: {', '.join([summary, *notes])}")
    for caution in values.attrs.get("cautions", ()):  # those of a saved fit
        say(caution)
    return values
