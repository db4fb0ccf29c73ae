"""What ``rank`` and ``select`` share: the profiles that they solve for, and the method."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import fjbv
from fjbv.cli import job, output, survey
from fjbv.cli.options import add_reading_options
from fjbv.cli.terminal import say
from fjbv.errors import InputError

if TYPE_CHECKING:
    from fjbv.fitting import Survey

_PROFILES = 12


def add_options(parser: argparse.ArgumentParser, opinions: bool = False) -> None:
    """Add the network, the susceptibilities, the output and the method."""
    job.add_network(parser, "FILE", waves=True)
    given = parser.add_mutually_exclusive_group()
    job.add_susceptibility(given, "average over random profiles")
    given.add_argument(
        "--profiles",
        type=job.at_least(2),
        metavar="N",
        help=f"how many profiles to draw (default: {_PROFILES} at random, or 100 from a fit)",
    )
    survey.add_answers(parser)
    output.add_flag(parser)
    survey.add_answer_options(parser, opinions)
    add_reading_options(parser)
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
        type=job.at_least(0),
        default=0,
        metavar="N",
        help="for the profiles and any estimate (default: %(default)s)",
    )


def method_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that choose the solver."""
    return {"method": args.method, "tolerance": args.tolerance, "seed": args.seed}


def read(args: argparse.Namespace, *others: str | None) -> tuple[fjbv.Network, Survey | None]:
    """Check the flags, read the network and fit any answers. ``others`` are further inputs."""
    if args.answers and args.susceptibility:
        raise InputError("--answers fits the susceptibilities and -s states them; give only one")
    if len(args.network) > 1 and not args.answers:
        raise InputError("several networks are taken as one for each round, and need --answers")
    output.check(args.out, [*args.network, args.susceptibility, args.answers, *others])
    if not args.answers:
        return survey.read_networks(args)[0], None
    fitted = survey.fit(args)
    return fitted.network, fitted


def susceptibility(args: argparse.Namespace, network: fjbv.Network, fitted: Survey | None) -> Any:
    """What ``-s`` gives, or else a table of profiles: a fit's, or random ones."""
    from fjbv.uncertainty import FITTED_PROFILES

    if args.susceptibility is not None:
        return job.read_susceptibility(args, network)
    count = args.profiles or (FITTED_PROFILES if fitted else _PROFILES)
    if fitted is None:
        say(f"Susceptibility: {count} random profiles between 0.15 and 0.9, seed {args.seed}")
        return fjbv.draw_profiles(network, count, seed=args.seed)
    say(f"Susceptibility: {count} profiles that agree with the answers, seed {args.seed}")
    return fitted.fit.profiles(count, seed=args.seed)


def say_method(attrs: Mapping[Any, Any], args: argparse.Namespace, caveat: str) -> None:
    """Say how the result was computed. ``caveat`` is added for an estimate."""
    if attrs["exact"]:
        say(f"Method: exact ({attrs['method']})")
    else:
        how = f"{attrs['method']}, tolerance {args.tolerance:g}, seed {args.seed}"
        say(f"Method: ESTIMATE ({how}); {caveat}")


def say_limits(fitted: Survey | None, result: str) -> None:
    """Close with what a fit leaves in doubt about the ``result``."""
    from fjbv.files.node_files import AS_EXACT

    if fitted and fitted.fit.answer_reliability is None:
        say(f"{AS_EXACT} Until then the ranges may miss.")
    if fitted and not fitted.fit.influence.found:
        say(
            f"The data do not support this {result}: they give no evidence that people influence "
            "each other along these ties. It shows only who would matter if they did."
        )
