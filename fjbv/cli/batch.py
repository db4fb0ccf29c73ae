"""``fjbv batch`` and ``fjbv report``: the evaluation notebook, run by papermill."""

import argparse
import itertools
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fjbv.cli import survey
from fjbv.cli.options import add_reading_options, reading_options
from fjbv.cli.terminal import say
from fjbv.errors import InputError

if TYPE_CHECKING:
    from fjbv.batch.runner import Outcome

_EXTRA = ("filelock", "ipykernel", "jupytext", "matplotlib", "nbconvert", "papermill", "yaml")
_FLAGS = (
    *("profiles", "repeats", "seed", "shape", "bounds", "susceptibility", "robustness"),
    *("answers", "rounds", "missing", "scale", "answer_reliability", "self_weight"),
    *("opinions", "topic", "fill", "toward", "k"),
)


def register(subparsers: Any) -> None:
    """Add the two subcommands."""
    about = "evaluate several networks, storing tables, notebooks and records"
    batch = subparsers.add_parser("batch", help=about, description=about)
    batch.add_argument(
        "file", nargs="?", metavar="PARAMETERS", help="a YAML parameter file (default: the paper's)"
    )
    batch.add_argument(
        "--networks",
        nargs="+",
        default=(),
        metavar="NETWORK",
        help="run only these: names, or network files",
    )
    batch.add_argument(
        "-o", "--out", metavar="FOLDER", help="where runs are stored (default: _runs)"
    )
    batch.add_argument("--jobs", type=int, metavar="N", help="runs at once (default: one a core)")
    batch.set_defaults(run=_batch)

    about = "write a self-contained HTML report on one network"
    report = subparsers.add_parser("report", help=about, description=about)
    report.add_argument("network", metavar="NETWORK", help="a network file, or a network's name")
    report.add_argument(
        "-o", "--out", metavar="FILE", help="the page (default: NETWORK-report.html)"
    )
    choice = report.add_argument_group("the choice of people")
    choice.add_argument("-k", help="how many to choose (default: 10, or half a small network)")
    choice.add_argument("--toward", metavar="VALUE", help="the opinion that the chosen will hold")
    choice.add_argument("--opinions", metavar="FILE", help="what people think (default: --answers)")
    choice.add_argument("--topic", metavar="NAME", help="which topic of several to choose for")
    report.set_defaults(run=_report)

    for parser in (batch, report):
        design = parser.add_argument_group("the notebook's parameters")
        design.add_argument("--profiles", metavar="N", help="susceptibility profiles in a run (12)")
        design.add_argument("--repeats", metavar="N", help="independent runs to average over")
        design.add_argument("--seed", metavar="N", help="the seed of the draws (0)")
        design.add_argument("--shape", nargs=2, metavar=("A", "B"), help="the Beta shape (4 2)")
        spread = design.add_mutually_exclusive_group()
        spread.add_argument(
            "--bounds", nargs=2, metavar=("LOW", "HIGH"), help="susceptibility's range (0.15 0.9)"
        )
        spread.add_argument(
            "-s",
            "--susceptibility",
            metavar="S",
            help="one number for every node, or a file with one for each (default: draw them)",
        )
        if parser is report:
            survey.add_answers(spread)
        design.add_argument(
            "--robustness",
            action=argparse.BooleanOptionalAction,
            help="whether to run the robustness checks (default: unless the network is large)",
        )
        add_reading_options(parser)
    survey.add_answer_options(report, opinions=True)


def _batch(args: argparse.Namespace) -> int:
    _require_extra("batch")
    from fjbv.batch.identity import notebook_folder
    from fjbv.batch.parameter_file import read_runs
    from fjbv.batch.runner import data_required, run_batch
    from fjbv.inputs.values import whole_number

    jobs = None if args.jobs is None else whole_number(args.jobs, "--jobs", 1)
    overrides = _parameters(args) | ({} if args.out is None else {"output": args.out})
    path = Path(args.file) if args.file else notebook_folder() / "paper.yml"
    runs = read_runs(path, args.networks, overrides)
    say(f"Evaluating {', '.join(run.label for run in runs)}")
    done = itertools.count(1)
    outcomes = run_batch(runs, jobs, lambda end: say(f"[{next(done)}/{len(runs)}] {_summary(end)}"))
    tolerated = () if args.networks or data_required() else ("unavailable",)
    missing = [outcome for outcome in outcomes if outcome.record is None]
    folders = ", ".join(sorted({run.output for run in runs}))
    rest = f"; no result for {', '.join(o.parameters.label for o in missing)}" if missing else ""
    say(f"{len(runs) - len(missing)} of {len(runs)} runs are up to date in {folders}{rest}")
    return int(any(outcome.status not in tolerated for outcome in missing))


def _report(args: argparse.Namespace) -> int:
    _require_extra("report")
    from fjbv.batch.parameters import check
    from fjbv.batch.report import write_report

    parameters = check({"network": args.network, **_parameters(args)})
    path = Path(args.out or f"{Path(parameters.label.removesuffix('.gz')).stem}-report.html")
    started = partial(say, f"Evaluating {parameters.label}")
    record = write_report(parameters, path, started, bool(args.out))
    doubts = [f"fjbv: warning: {text}" for text in record["warnings"]]
    for line in [f"Read {record['read']}", *record["remarks"], *doubts, *record["skipped"]]:
        say(line)
    if "influence" in record:
        lead = "" if record["influence"]["found"] else "These data cannot support a choice. "
        say(lead + record["influence"]["verdict"])
    say(f"Wrote {path}" + ("" if record["exact"] else "; its scores are estimates"))
    return 0


def _parameters(args: argparse.Namespace) -> dict[str, Any]:
    from fjbv.batch.parameters import one_value

    given = {name: value for name in _FLAGS if (value := getattr(args, name, None)) is not None}
    known = "answers" in given or (args.susceptibility and one_value(args.susceptibility) is None)
    if known and (drawing := given.keys() & {"profiles", "repeats", "shape"}):
        raise InputError(f"--{min(drawing)} is for random susceptibilities, and a file gives these")
    return {**given, "reading": reading_options(args)}


def _summary(outcome: "Outcome") -> str:
    name, record = outcome.parameters.label, outcome.record
    if record is None:
        return f"{name}: {outcome.status.replace('unavailable', 'not run')}: {outcome.problem}"
    if outcome.status == "reused":
        return f"{name}: up to date"
    done = "computed" if record["exact"] else "estimated"
    read = f" ({record['read']})" if outcome.parameters.is_file else ""
    doubt = "" if record.get("influence", {}).get("found", True) else "; no influence was found"
    return f"{name}: {done} in {outcome.seconds:.0f} s{read}{doubt}"


def _require_extra(command: str) -> None:
    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        raise InputError(
            f"fjbv {command} needs the 'report' extra ({', '.join(missing)} not found): install "
            "fjbv again with [report], as in pip install '.[report]' in its checkout"
        )
