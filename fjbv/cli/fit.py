"""``fjbv fit``: evidence of influence and each person's susceptibility, from rounds of answers."""

import argparse
from typing import Any

from fjbv.cli import job, output, survey
from fjbv.cli.options import add_reading_options
from fjbv.cli.terminal import say


def register(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "fit",
        usage="%(prog)s NETWORK [NETWORK ...] ANSWERS [-o FILE] [options]",
        help="test rounds of answers for influence, and estimate susceptibilities",
        description="Say whether the answers show influence, estimate each person's "
        "susceptibility, and say how far to trust it. The other commands take the saved table as "
        "--susceptibility.",
    )
    job.add_network(parser, "NETWORK", waves=True)
    parser.add_argument(
        "answers",
        metavar="ANSWERS",
        help="a table with the columns node, round, opinion and optionally topic, or with node "
        "and a column for each round; it may be the network's own file",
    )
    output.add_flag(parser)
    survey.add_answer_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    output.check(args.out, [*args.network, args.answers])
    found = survey.fit(args, verdict=False)
    for line in ["", *repr(found.fit).splitlines(), ""]:
        say(line)
    table = found.table()
    output.deliver(table if args.out else table.loc[:, :"high"], args.out, "{:.2f}")
    return 0
