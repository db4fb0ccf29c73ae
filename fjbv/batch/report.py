"""One network's executed notebook as an HTML page that needs no other file and no network."""

import html
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fjbv.batch import kernel
from fjbv.batch.identity import identify
from fjbv.batch.parameters import Parameters
from fjbv.batch.runner import core_count
from fjbv.batch.store import EXECUTED, read_record
from fjbv.errors import FileError
from fjbv.files.writing import atomic_path, check_writable

_PAGE = """<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{title}: broadcasting and reception</title>
<style>
:root {{ color-scheme: light dark; }}
body {{ font: 16px/1.55 system-ui, sans-serif; max-width: 48rem; margin: 2rem auto;
        padding: 0 1rem; overflow-wrap: break-word; }}
h2 {{ margin-top: 2.4rem; border-bottom: 1px solid #8886; }}
img {{ max-width: 100%; height: auto; }}
div:has(> table) {{ overflow-x: auto; }}
table {{ border: 0; border-collapse: collapse; margin: 1rem 0; font-size: 0.9rem;
         font-variant-numeric: tabular-nums; }}
td, th {{ border: 0; padding: 0.25rem 0.7rem; text-align: right; }}
th:first-child {{ text-align: left; max-width: 18rem; }}
td {{ white-space: nowrap; }}
thead {{ border-bottom: 1px solid #888; }}
tbody tr:nth-child(even) {{ background: #8882; }}
pre {{ font: inherit; white-space: pre-wrap; border-left: 4px solid #0072b2; padding: 0.5rem 1rem;
       background: #0072b218; }}
.anchor-link {{ display: none; }}
</style>
</head>
<body>
<main>
{body}
</main>
</body>
</html>
"""


def write_report(parameters: Parameters, path: Path, started: Callable[[], None]) -> dict[str, Any]:
    """Run the notebook, save it without its code at ``path``, and return the run's record.

    ``started`` is called once the input and the path have been found usable.
    """
    identify(parameters)  # a missing input fails before a kernel starts
    check_writable(path)
    if (
        parameters.is_file
        and path.exists()
        and path.samefile(Path(parameters.network).expanduser())
    ):
        raise FileError(f"cannot write {path}: it is the network file")
    started()
    with tempfile.TemporaryDirectory(prefix="fjbv-", ignore_cleanup_errors=True) as scratch:
        record = read_record(kernel.execute(parameters, Path(scratch), core_count()))
        if record is None:
            raise kernel.NotebookError("the notebook ended without storing its results")
        page = _PAGE.format(
            title=html.escape(parameters.label), body=_body(Path(scratch, EXECUTED))
        )
    with atomic_path(path) as staged:
        staged.write_text(page, encoding="utf-8", errors="backslashreplace")
    return record


def _body(executed: Path) -> str:
    import nbformat
    from nbconvert import HTMLExporter

    notebook = nbformat.read(executed, as_version=4)
    notebook.cells = [
        c for c in notebook.cells if "not-in-report" not in c.metadata.get("tags", ())
    ]
    exporter = HTMLExporter(template_name="basic", exclude_input=True, exclude_output_prompt=True)
    return exporter.from_notebook_node(notebook)[0]
