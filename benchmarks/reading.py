"""How long ``read_network`` takes beside a plain ``pandas.read_csv`` of the same file."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import fjbv

_BLOCK = 1_000_000


def measure(arcs: int = 10_000_000) -> dict[str, float]:
    """Time both on a CSV file of random weighted arcs, ten to a node: the best of two runs each.

    pandas reads the labels as text and stops there. ``read_network`` also numbers the nodes,
    merges parallel arcs and builds W.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "arcs.csv"
        _write(path, arcs)
        labels_as_text = {"source": str, "target": str}
        rounds = [
            (
                _seconds(lambda: pd.read_csv(path, dtype=labels_as_text)),
                _seconds(lambda: fjbv.read_network(path)),
            )
            for _ in range(2)
        ]
        size = path.stat().st_size
    baseline, ours = np.min(rounds, axis=0).tolist()
    return {
        "arcs": arcs,
        "bytes": size,
        "read_network_seconds": ours,
        "read_csv_seconds": baseline,
        "ratio": ours / baseline,
    }


def _write(path: Path, arcs: int) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        file.write("source,target,weight\n")
        for start in range(0, arcs, _BLOCK):
            size = min(_BLOCK, arcs - start)
            sources, targets = rng.integers(max(2, arcs // 10), size=(2, size)).tolist()
            rows = zip(sources, targets, rng.uniform(0.1, 10, size).tolist(), strict=True)
            file.writelines(f"n{u},n{v},{weight:.3f}\n" for u, v, weight in rows)


def _seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    result = call()
    seconds = time.perf_counter() - start
    del result  # freeing it is not reading
    return seconds


if __name__ == "__main__":
    print(measure())
