"""What the commands share: reading their inputs, and saying what was read and done."""

import argparse
import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

import fjbv
from fjbv import surveys
from fjbv.cli import output
from fjbv.cli.options import PROFILES, reading_options
from fjbv.cli.terminal import say
from fjbv.datasets import TITLES
from fjbv.errors import FileError, InputError, show
from fjbv.files.node_files import AS_EXACT, read_susceptibilities
from fjbv.inputs.coding import Coding
from fjbv.inputs.options import Reading
from fjbv.inputs.text import is_numeral
from fjbv.inputs.values import susceptibilities
from fjbv.uncertainty import FITTED_PROFILES

if TYPE_CHECKING:
    from fjbv.fitting import Survey


def read_networks(args: argparse.Namespace) -> list[fjbv.Network]:
    """The network of each wave: a file's, or failing a file the one of that name."""
    options = reading_options(args)
    if not args.named:
        options.pop("respondent", None)  # which is for the answers
    return [_read_network(name, options) for name in args.network]


def _read_network(name: str, options: dict[str, Any]) -> fjbv.Network:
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


def read_susceptibility(
    args: argparse.Namespace, network: fjbv.Network, tied: fjbv.Network
) -> float | pd.Series:
    """One number, or one profile from a file or an attribute.

    ``network`` adds to ``tied`` the respondents who have no ties, and they need no value.
    """
    given = args.susceptibility
    if is_numeral(given) and "%" not in given:
        with suppress(ValueError):
            return float(given.replace(",", "."))
    if not os.path.exists(os.path.expanduser(given)):
        if given in network.attributes:
            say(f"Susceptibility: the node attribute {show(given)}")
            values = pd.Series(susceptibilities(tied, given), tied.nodes)
            return values.reindex(network.nodes, fill_value=0)
        raise InputError(
            "--susceptibility takes a number from 0 to 1, or the name of a file or node attribute, "
            f"and {show(given)} is neither"
        )
    reading = Reading(encoding=args.encoding)
    values = read_susceptibilities(given, network.nodes, reading, tied.n_nodes)
    summary = f"{values.count():,} susceptibilities from {values.min():g} to {values.max():g}"
    say(f"Read {given}: {', '.join([summary, *reading.notes])}")
    for caution in values.attrs.get("cautions", ()):  # those of a saved fit
        say(caution)
    return values.fillna(0)


def coding(args: argparse.Namespace, path: str | None = None) -> Coding:
    """What the flags say about answers or opinions, which the network's file may hold too."""
    flags: dict[str, Any] = {name: getattr(args, name, None) for name in Coding.__match_args__}
    shared = args.named and path in args.network
    return Coding(**flags if shared else flags | {"named": None, "sheet": None})


def fit(args: argparse.Namespace, networks: Any = None, verdict: bool = True) -> "Survey":
    """Fit ``args.answers`` on the networks, and say what was read and what was found."""
    from fjbv.fitting import fit_survey  # which is slow to import

    networks = networks or read_networks(args)
    how = coding(args, args.answers), args.self_weight or 0, args.answer_reliability
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fjbv.NoInfluenceWarning)  # the verdict says it
        survey = fit_survey(networks, args.answers, *how)
    say(f"Read {args.answers}: {', '.join(survey.notes)}")
    if verdict:
        say(survey.fit.influence.verdict)
    return survey


def read_opinions(
    args: argparse.Namespace, network: fjbv.Network, given: str
) -> tuple[fjbv.Network, Any]:
    """The network with any respondents who have no ties, and a Series or DataFrame of opinions."""
    is_file = os.path.exists(os.path.expanduser(given)) or given not in network.attributes
    source = Path(given) if is_file else given
    rounds = args.rounds if args.answers in (None, given) else None
    network, opinions, notes = surveys.read_opinions(network, source, coding(args, given), rounds)
    say(f"Read {given if is_file else f'the node attribute {show(given)}'}: {', '.join(notes)}")
    return network, opinions


def method_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that choose the solver."""
    return {"method": args.method, "tolerance": args.tolerance, "seed": args.seed}


def read_network_or_fit(
    args: argparse.Namespace, *others: str | None
) -> tuple[fjbv.Network, "Survey | None"]:
    """Check the flags, read the network and fit any answers. ``others`` are further inputs."""
    if args.answers and args.susceptibility:
        raise InputError("--answers fits the susceptibilities and -s states them; give only one")
    if len(args.network) > 1 and not args.answers:
        raise InputError("several networks are taken as one for each round, and need --answers")
    output.check(args.out, [*args.network, args.susceptibility, args.answers, *others])
    if not args.answers:
        return read_networks(args)[0], None
    fitted = fit(args)
    return fitted.network, fitted


def profiles(
    args: argparse.Namespace, network: fjbv.Network, tied: fjbv.Network, fitted: "Survey | None"
) -> Any:
    """What ``-s`` gives, or else a table of profiles: a fit's, or random ones."""
    if args.susceptibility is not None:
        return read_susceptibility(args, network, tied)
    count = args.profiles or (FITTED_PROFILES if fitted else PROFILES)
    if fitted is None:
        say(f"Susceptibility: {count} random profiles between 0.15 and 0.9, seed {args.seed}")
        return fjbv.draw_profiles(network, count, seed=args.seed)
    say(f"Susceptibility: {count} profiles that agree with the answers, seed {args.seed}")
    return fitted.fit.profiles(count, seed=args.seed).reindex(network.nodes, fill_value=0)


def say_method(attrs: Mapping[Any, Any], args: argparse.Namespace, caveat: str) -> None:
    """Say how the result was computed. ``caveat`` is added for an estimate."""
    if attrs["exact"]:
        say(f"Method: exact ({attrs['method']})")
    else:
        how = f"{attrs['method']}, tolerance {args.tolerance:g}, seed {args.seed}"
        say(f"Method: ESTIMATE ({how}); {caveat}")


def say_limits(fitted: "Survey | None", result: str) -> None:
    """Close with what a fit leaves in doubt about the ``result``."""
    if fitted and fitted.fit.answer_reliability is None:
        say(f"{AS_EXACT} Until then the ranges may miss.")
    if fitted and not fitted.fit.influence.found:
        say(
            f"The data do not support this {result}: they give no evidence that people influence "
            "each other along these ties. It shows only who would matter if they did."
        )
