"""The compiled inner loops. Importing one loads numba, so callers import them on first use.

A kernel that can run for seconds takes a ``pulse``, as ``progress.watched`` describes.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import caching, event

from fjbv.runtime.progress import announce

DONE, OUT_OF_SPACE, OVER_BUDGET = 0, 1, 2
"""How an ordering ends."""

SMALLEST_CORE = 48


class _OptionalCache(caching.FunctionCache):
    """numba's cache on disk, but one that is full, read-only or damaged only costs time."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:
            self._forget()  # the index is written first, and could name an older version's code

    def _forget(self) -> None:
        with suppress(OSError):
            self.flush()


class _Announcer(event.Listener):
    """Explains the wait, once, when a kernel is not in the cache."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith(__name__):
            self.said = True
            announce("fjbv: compiling the solver, which takes some seconds and is kept for reuse")

    def on_end(self, ended: Any) -> None:
        pass


_announcer = _Announcer()
event.register("numba:compile", _announcer)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first call, keep the result on disk if possible, and run without the GIL."""
    compiled: Any = numba.njit(function, nogil=True, error_model="numpy")
    with suppress(RuntimeError, OSError):  # no writable folder for the cache
        compiled._cache = _OptionalCache(function)  # what cache=True does with numba's own class
    return compiled
