"""``fjbv select``: the sources that together move the network most."""

import argparse
import os
from collections.abc import Hashable
from typing import Any

import fjbv
from fjbv.cli import job, output
from fjbv.cli.commands import SOURCES
from fjbv.cli.terminal import print_table, say
from fjbv.errors import InputError, show, show_some
from fjbv.files.node_files import read_candidates
from fjbv.files.node_table import label_positions
from fjbv.inputs.options import Reading, require_companions
from fjbv.inputs.text import same_text


def run(args: argparse.Namespace) -> int:
    """Run the command."""
    require_companions(vars(args))
    toward = None if args.toward is None else job.coding(args).number(args.toward, "--toward")
    tied, fitted = job.read_network_or_fit(args, args.opinions, *(args.candidates or ()))
    network, opinions = (tied, None) if toward is None else _opinions(args, tied, fitted)
    candidates = _candidates(args, network) if args.candidates else None
    k = args.k or min(SOURCES, len(candidates or network.nodes))
    s = job.profiles(args, network, tied, fitted)
    aim: dict[str, Any] = {"opinions": opinions, "toward": toward, "candidates": candidates}
    options = job.method_options(args)
    table = fjbv.select_sources(network, s, k, confidence=bool(fitted), **aim, **options)
    job.say_method(table.attrs, args, "the gains are solved, but a near tie may go either way")
    if args.out is None:
        shown = {"pick": range(1, k + 1), "node": table.index}
        shown |= {name: table[name].map("{:z.3f}".format) for name in ("gain", "total")}
        if fitted:
            shown["chosen again"] = table["chosen_again"].map("{:.0%}".format)
        print_table(shown)
    else:
        output.write(table, args.out)
    _explain(table, network.n_nodes, opinions, toward)
    job.say_limits(fitted, "choice")
    return 0


def _opinions(args: argparse.Namespace, network: fjbv.Network, fitted: Any) -> tuple[Any, Any]:
    """The network with any people who have no ties, and the first opinions on one topic."""
    if args.opinions:
        network, opinions = job.read_opinions(args, network, args.opinions)
    else:
        opinions, origin = fitted.opinions()
        say(origin)
    if opinions.ndim == 1:
        if args.topic is not None:
            say("The opinions are on one topic, so --topic is not used.")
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


def _candidates(args: argparse.Namespace, network: fjbv.Network) -> list[Hashable]:
    """The nodes named on the command line, or listed in the one file named there."""
    given, nodes = args.candidates, network.nodes
    known = label_positions(nodes)
    if len(given) == 1 and os.path.exists(given[0]) and not os.path.isdir(given[0]):
        listed = read_candidates(given[0], nodes, reading := Reading(encoding=args.encoding))
        say(f"Read {given[0]}: {', '.join([f'{len(listed):,} candidates', *reading.notes])}")
        return listed
    if unknown := [label for label in given if same_text(label) not in known]:
        what = "neither a file nor a node" if len(given) == 1 else "not in the network"
        raise InputError(
            f"--candidates names {show_some(unknown)}, which is {what}; put spaces between "
            f"nodes, whose labels look like {show(str(nodes[0]))}"
        )
    return list(dict.fromkeys(nodes[known[same_text(label)]] for label in given))
