"""The solvers on machines that are full, read-only, forked or without a BLAS that answers."""

import errno
import importlib.util
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor

import pytest
from threadpoolctl import ThreadpoolController, threadpool_info, threadpool_limits

import fjbv
from fjbv.runtime import threads

SOURCE = """
from fjbv.solvers.kernels import kernel

@kernel
def inner(x):
    return x + {}

@kernel
def outer(x):
    return 2 * inner(x)
"""


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Import a nested kernel anew, as another process would, with its cache in ``tmp_path``."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    path = tmp_path / "tiny.py"

    def load(added=1):
        if not path.exists() or path.read_text() != SOURCE.format(added):
            path.write_text(SOURCE.format(added))
        spec = importlib.util.spec_from_file_location("fjbv.solvers.kernels.tiny", path)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, spec.name, module)
        spec.loader.exec_module(module)
        return module.outer

    return load


def refuse_files(patch, code, suffix):
    replace = os.replace

    def refusing(source, target):
        if str(target).endswith(suffix):
            raise OSError(code, os.strerror(code))
        replace(source, target)

    patch.setattr(os, "replace", refusing)


def test_a_kernel_is_compiled_once(fresh_kernel):
    assert fresh_kernel()(1) == 4
    again = fresh_kernel()
    assert again(1) == 4
    assert again.stats.cache_hits


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_cache_that_cannot_be_written_does_not_stop_a_call(code, fresh_kernel, monkeypatch):
    refuse_files(monkeypatch, code, (".nbi", ".nbc"))
    assert fresh_kernel()(1) == 4


def test_a_cache_with_no_writable_folder_does_not_stop_a_call(fresh_kernel, monkeypatch):
    def refusing(*_, **__):
        raise OSError(errno.EROFS, "read-only")

    monkeypatch.setattr("tempfile.TemporaryFile", refusing)
    assert fresh_kernel()(1) == 4


def test_a_disk_that_fills_midway_leaves_no_stale_code(fresh_kernel, monkeypatch):
    assert fresh_kernel(1)(1) == 4
    with monkeypatch.context() as patch:
        refuse_files(patch, errno.ENOSPC, ".nbc")
        assert fresh_kernel(10)(1) == 22
    assert fresh_kernel(10)(1) == 22


def test_a_damaged_cache_is_replaced(fresh_kernel, tmp_path):
    fresh_kernel()(1)
    for file in tmp_path.rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert fresh_kernel()(1) == 4
    again = fresh_kernel()
    again(1)
    assert again.stats.cache_hits


@pytest.mark.parametrize("terminal", [True, False])
def test_compiling_is_announced_once_on_a_terminal(terminal, fresh_kernel, monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    for expected in (terminal, 0):  # the second time, the cache has it
        monkeypatch.setattr("fjbv.solvers.kernels._announcer.said", False)
        fresh_kernel()(1)
        assert capsys.readouterr().err.count("compiling") == expected


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_workers_forked_during_a_sweep_get_their_threads_back():
    graph = fjbv.load("karate")
    fjbv.scores(graph, 0.5)
    if not blas_threads():
        pytest.skip("this BLAS cannot be limited")
    fork = multiprocessing.get_context("fork")
    with threadpool_limits(2, "blas"), ProcessPoolExecutor(1, fork) as pool:
        fjbv.sweep(graph, [0.5], executor=pool)
        assert pool.submit(threads.thread_count).result() == 2
        # The pool cannot import this file, so it runs the library's own function.
        pools = pool.submit(threadpool_info).result()
        assert {each["num_threads"] for each in pools if each["user_api"] == "blas"} == {2}
        assert blas_threads() == {2}


@pytest.mark.parametrize(("value", "expected"), [("3", 3), ("4,2", 4), ("", 7), ("0", 7), ("x", 7)])
def test_the_thread_limit_holds_where_blas_cannot_be_asked(value, expected, monkeypatch):
    monkeypatch.setattr(threads, "_blas", lambda: ThreadpoolController().select(user_api="none"))
    monkeypatch.setattr(os, "cpu_count", lambda: 7)
    monkeypatch.setenv("OMP_NUM_THREADS", value)
    with threads.single_threaded_blas():
        assert threads.thread_count() == expected
