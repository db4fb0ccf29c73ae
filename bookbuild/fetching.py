"""``python -m bookbuild.fetching`` downloads the experiments and the panel before the pages run.

One that cannot be had is reported, and is no failure here: its chapter falls back on the archive.
"""

import sys
from concurrent.futures import ThreadPoolExecutor

from fjbv.datasets.download import EXPERIMENTS, PANEL, fetch
from fjbv.errors import DataUnavailableError, FileError


def main() -> int:
    """Fetch them side by side. The status is 1 if a file in ``FJBV_DATA`` is damaged."""
    with ThreadPoolExecutor(len(EXPERIMENTS | PANEL)) as pool:
        attempts = [pool.submit(fetch, name) for name in EXPERIMENTS | PANEL]
    status = 0
    for attempt in attempts:
        try:
            attempt.result()
        except DataUnavailableError as error:
            print(f"Skipped: {error}", file=sys.stderr)
        except FileError as error:
            print(f"Error: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
