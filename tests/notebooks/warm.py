"""Fresh processes that start with the libraries imported, which is most of what a short page costs.

They have not imported fjbv, and share nothing with each other.
"""

import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor

_LIBRARIES = [
    *("pandas", "scipy.sparse.linalg", "scipy.sparse.csgraph", "scipy.stats", "networkx", "sympy"),
    *("numba", "matplotlib.figure", "IPython", "jupytext"),
]
_FORKS = "forkserver" in multiprocessing.get_all_start_methods()
_CONTEXT = multiprocessing.get_context("forkserver" if _FORKS else "spawn")


def call(folder, function, *arguments, **variables):
    """The result of a call in such a process, which works in ``folder``."""
    _CONTEXT.set_forkserver_preload(_LIBRARIES)
    with ProcessPoolExecutor(1, _CONTEXT, _enter, (folder, os.environ | variables)) as process:
        return process.submit(function, *arguments).result()


def _enter(folder, variables):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    sys.path[:0] = filter(None, variables.get("PYTHONPATH", "").split(os.pathsep))


def first_error(sources):
    """Run cells in IPython, without pictures. Gives the first error's name and text, if any."""
    import matplotlib
    from IPython.core.interactiveshell import InteractiveShell
    from IPython.utils.capture import capture_output
    from traitlets.config import Config

    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"  # as in a kernel
    settings = Config(HistoryManager={"enabled": False})
    shell = InteractiveShell.instance(config=settings, colors="nocolor")
    shell.enable_gui = lambda *_: None
    shell.display_formatter.active_types = ["text/plain", "text/markdown"]
    for source in sources:
        with capture_output() as captured:
            result = shell.run_cell(source)
        if not result.success:
            error = result.error_before_exec or result.error_in_exec
            return type(error).__name__, captured.stdout
    return None
