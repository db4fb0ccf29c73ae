"""Run the benchmarks, each in a fresh process, and store the figures that the book shows."""

import argparse
import json
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import fjbv
from benchmarks.measuring import machine, warm_up
from benchmarks.networks import LARGE
from fjbv.files.writing import atomic_path

FORMAT_VERSION = 1
RESULTS = Path(__file__).with_name("results.json")
_SMALL = ["email", "congress", "erdos_renyi", "dcsbm", "preferential"]
_NEAR_ONE = [0.5, 0.9, 0.99, 0.999]

CASES: dict[str, list[dict[str, Any]]] = {
    "exact.against_paper": [
        {"name": "conover", "count": 1},
        {"name": "conover", "count": 12},
        {"name": "enwiki_math", "count": 1},
    ],
    "exact.against_dense": [{"name": name} for name in _SMALL],
    "exact.large": [{"name": name} for name in ["conover", *LARGE]],
    "exact.selection": [{"name": "conover", "k": 20}],
    "estimated.accuracy": [
        *({"name": name} for name in LARGE),
        *({"name": "enwiki_math", "susceptibility": s} for s in _NEAR_ONE),
    ],
    "estimated.scaling": [
        *({"nodes": n} for n in (10_000, 30_000, 100_000, 300_000, 1_000_000)),
        *({"nodes": 10_000, "susceptibility": s} for s in _NEAR_ONE),
    ],
    "outside.pagerank": [{"name": name} for name in ["conover", *LARGE[:2]]],
    "outside.forest": [{"name": name, "epsilon": e} for name in LARGE[:2] for e in (0.1, 0.05)],
    "reading.measure": [{"arcs": 10_000_000}],
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"of {', '.join(CASES)}")
    parser.add_argument("--out", type=Path, help="where to store them; a full run updates the book")
    args = parser.parse_args()
    if unknown := set(args.groups) - set(CASES):
        parser.error(f"unknown group {', '.join(sorted(unknown))}")

    results: dict[str, Any] = {"format_version": FORMAT_VERSION, "machine": machine()}
    complete = not args.groups
    for group in args.groups or CASES:
        results[group] = []
        module, function = group.split(".")
        measure = getattr(import_module(f"benchmarks.{module}"), function)
        for case in CASES[group]:
            try:
                with ProcessPoolExecutor(1, get_context("spawn"), warm_up) as process:
                    results[group].append(case | process.submit(measure, **case).result())
                print(group, json.dumps(results[group][-1]), flush=True)
            except (fjbv.DataUnavailableError, fjbv.TooLargeError, ModuleNotFoundError) as error:
                print(group, case, "skipped:", error, flush=True)
                complete = False
    if out := args.out or (RESULTS if complete else None):
        with atomic_path(out) as path:
            path.write_text(json.dumps(results, indent=1) + "\n")
    else:
        print("This was not a full run, so the book keeps its stored figures.")


if __name__ == "__main__":
    main()
