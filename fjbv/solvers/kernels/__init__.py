"""The compiled inner loops. Importing one loads numba, so callers import them on first use.

A kernel that can run for seconds takes a ``pulse``, as ``progress.watched`` describes. A kernel
may use constants and other kernels from this folder alone, as only it is watched for changes.
"""

import hashlib
import inspect
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching

Sparse = tuple[np.ndarray, np.ndarray, np.ndarray]
"""A matrix by rows: (indptr, indices, values)."""

SMALLEST_CORE = 48


@cache
def _announce() -> None:
    """Explain the wait, once. Unless logging is set up otherwise, this goes to standard error."""
    logging.getLogger("fjbv").warning("fjbv: compiling the solver, which takes some seconds")


class _Cache(caching.FunctionCache):
    """numba's cache on disk, but one that is full, read-only or damaged only costs time.

    Compiled code holds the constants and the kernels that it uses, yet numba watches only the
    file that defines it. So each entry is also keyed by all the source in that file's folder.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        files = sorted(Path(inspect.getfile(function)).parent.glob("*.py"))
        self._sources = hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), self._sources

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            if (found := super().load_overload(sig, target_context)) is not None:
                return found
        except Exception:  # a damaged pickle can raise anything
            self._forget()
        _announce()
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:
            self._forget()  # the index is written first, and could name an older version's code

    def _forget(self) -> None:
        with suppress(OSError):
            self.flush()


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first call, keep the result on disk if possible, and run without the GIL."""
    compiled: Any = numba.njit(function, nogil=True, error_model="numpy")
    try:
        compiled._cache = _Cache(function)  # what cache=True does with numba's own class
    except (RuntimeError, OSError):  # no writable folder for the cache
        _announce()
    return compiled
