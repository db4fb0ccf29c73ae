"""``fjbv select``: the sources that together move the network most."""

import argparse
import os
from collections.abc import Hashable
from typing import Any

import fjbv
from fjbv.cli import job, output, solving, survey
from fjbv.cli.terminal import print_table, say
from fjbv.errors import InputError, show, show_some

_SOURCES = 10


def register(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "select",
        usage="%(prog)s FILE [-k K] [-s S | --answers FILE] [--toward VALUE] [-o FILE] [options]",
        help="choose several sources whose reach overlaps least",
        description="Choose, one at a time, the nodes to hold at one opinion so that the "
        "others settle near it. Gives the sum of all settled opinions (total) and each pick's "
        "change to it (gain).",
    )
    solving.add_options(parser, opinions=True)
    parser.add_argument(
        "-k", type=job.at_least(1), help=f"how many to choose (default: up to {_SOURCES})"
    )
    parser.add_argument(
        "--candidates",
        nargs="+",
        metavar="NODE",
        help="choose only among these nodes, or among those that one file lists",
    )
    parser.add_argument(
        "--toward",
        metavar="VALUE",
        help="the opinion at which the sources are held (default: 1, with everyone else at 0)",
    )
    parser.add_argument(
        "--opinions",
        metavar="FILE",
        help="everyone's first opinion, or a node attribute (default: the first of --answers)",
    )
    parser.add_argument("--topic", metavar="NAME", help="which topic, if there are several")
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    survey.check(args, args.opinions)
    for flag in ("opinions", "topic", "fill"):
        if args.toward is None and getattr(args, flag) is not None:
            raise InputError(f"--{flag} needs --toward, the opinion at which the sources are held")
    if args.toward is not None and not (args.opinions or args.answers):
        raise InputError("--toward needs people's opinions: give --opinions or --answers")
    toward = None if args.toward is None else survey.coding(args).number(args.toward, "--toward")
    tied, fitted = solving.read(args, args.opinions, *(args.candidates or ()))
    network, opinions = (tied, None) if toward is None else _opinions(args, tied, fitted)
    candidates = _candidates(args, network) if args.candidates else None
    k = args.k or min(_SOURCES, len(candidates or network.nodes))
    try:
        s = solving.susceptibility(args, network, fitted)
    except InputError:  # those who have no ties need none
        s = solving.susceptibility(args, tied, fitted)
    if not isinstance(s, float):
        s = s.reindex(network.nodes, fill_value=0)
    aim: dict[str, Any] = {"opinions": opinions, "toward": toward, "candidates": candidates}
    options = solving.method_options(args)
    table = fjbv.select_sources(network, s, k, confidence=bool(fitted), **aim, **options)
    solving.say_method(table.attrs, args, "the gains are solved, but a near tie may go either way")
    if args.out is None:
        shown = {"pick": range(1, k + 1), "node": table.index}
        shown |= {name: table[name].map("{:z.3f}".format) for name in ("gain", "total")}
        if fitted:
            shown["chosen again"] = table["chosen_again"].map("{:.0%}".format)
        print_table(shown)
    else:
        output.write(table, args.out)
    _explain(table, network.n_nodes, opinions, toward)
    solving.say_limits(fitted, "choice")
    return 0


def _opinions(args: argparse.Namespace, network: "fjbv.Network", fitted: Any) -> tuple[Any, Any]:
    """The network with any people who have no ties, and the first opinions on one topic."""
    if args.opinions:
        network, opinions = survey.read_opinions(args, network, args.opinions)
    else:
        opinions, origin = fitted.opinions()
        say(origin)
    if opinions.ndim == 1:
        return network, opinions
    if args.topic not in (topics := opinions.rename(columns=str)):
        raise InputError(f"a choice is for one topic: give --topic, one of {show_some(topics)}")
    return network, topics[args.topic]


def _explain(table: Any, people: int, opinions: Any, toward: float | None) -> None:
    """Say what the picks do to the mean opinion, and how sure that is."""
    last, change = table.iloc[-1] / people, table["gain"].sum() / people
    if toward is not None:
        before, after = last["total"] - change, last["total"]
        say(f"The mean opinion settles at {after:z.4g} with these picks and {before:z.4g} without.")
    if toward is not None and opinions.min() < toward < opinions.max():
        say(
            f"{toward:g} lies among the opinions. The picks bring the mean near it, not each "
            "person, and there is no guarantee that they are close to the best."
        )
    if "chosen_again" in table:
        start = "Everyone starts at 0 here; --toward VALUE starts from their answers."
        say(
            f"The picks change the mean by {change:.3g} (95% range {last['change_low']:.3g} to "
            f"{last['change_high']:.3g}), which is {table.attrs['efficiency']:.0%} of what knowing "
            "everyone's susceptibility would give. 'Chosen again' is the share of the profiles "
            "that would lead to the same pick. "
            + (start if toward is None else "These figures take the first opinions as exact.")
        )


def _candidates(args: argparse.Namespace, network: "fjbv.Network") -> list[Hashable]:
    """The nodes named on the command line, or listed in the one file named there."""
    from fjbv.files.node_files import read_candidates
    from fjbv.files.node_table import label_positions
    from fjbv.inputs.text import same_text

    given, nodes = args.candidates, network.nodes
    known = label_positions(nodes)
    if len(given) == 1 and os.path.exists(given[0]) and not os.path.isdir(given[0]):
        notes: list[str] = []
        listed = read_candidates(given[0], nodes, args.encoding, notes)
        say(f"Read {given[0]}: {', '.join([f'{len(listed):,} candidates', *notes])}")
        return listed
    if unknown := [label for label in given if same_text(label) not in known]:
        what = "neither a file nor a node" if len(given) == 1 else "not in the network"
        raise InputError(
            f"--candidates names {show_some(unknown)}, which is {what}; put spaces between "
            f"nodes, whose labels look like {show(str(nodes[0]))}"
        )
    return list(dict.fromkeys(nodes[known[same_text(label)]] for label in given))
