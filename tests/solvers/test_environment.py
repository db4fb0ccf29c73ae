"""The solvers on machines that are full, read-only, forked or without a BLAS that answers."""

import ast
import errno
import importlib.util
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest
from threadpoolctl import ThreadpoolController, threadpool_info, threadpool_limits

import fjbv
from fjbv.runtime import threads
from fjbv.solvers import kernels

SOURCES = {
    "constants": "FACTOR = {factor}",
    "callee": """
from fjbv.solvers.kernels import kernel

@kernel
def inner(x):
    return x + {added}
""",
    "caller": """
from fjbv.solvers.kernels import kernel
from tiny_callee import inner
from tiny_constants import FACTOR

@kernel
def outer(x):
    return FACTOR * inner(x)
""",
}


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Import a nested kernel anew, as another process would, with its cache in ``tmp_path``."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("sys.dont_write_bytecode", True)

    def load(added=1, factor=2):
        kernels._announce.cache_clear()
        for name, template in SOURCES.items():
            path, text = tmp_path / f"tiny_{name}.py", template.format(added=added, factor=factor)
            if not path.exists() or path.read_text() != text:
                path.write_text(text)
            spec = importlib.util.spec_from_file_location(path.stem, path)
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


def test_a_kernel_is_compiled_once_and_says_so_once(fresh_kernel, caplog):
    caplog.set_level("WARNING", "fjbv")
    assert fresh_kernel()(1) == 4
    again = fresh_kernel()
    assert again(1) == 4
    assert again.stats.cache_hits
    assert caplog.text.count("compiling") == 1


def test_a_changed_constant_or_callee_in_another_module_is_noticed(fresh_kernel):
    assert fresh_kernel()(1) == 4
    assert fresh_kernel(factor=3)(1) == 6
    assert fresh_kernel(factor=3, added=2)(1) == 9


def test_kernels_take_nothing_of_ours_from_outside_their_folder():
    for path in Path(kernels.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                named = ast.unparse(node).replace(kernels.__name__, "")
                assert "fjbv" not in named and ".." not in named, path


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_cache_that_cannot_be_written_does_not_stop_a_call(code, fresh_kernel, monkeypatch):
    refuse_files(monkeypatch, code, (".nbi", ".nbc"))
    assert fresh_kernel()(1) == 4


def test_a_cache_with_no_writable_folder_does_not_stop_a_call(fresh_kernel, monkeypatch, caplog):
    def refusing(*_, **__):
        raise OSError(errno.EROFS, "read-only")

    monkeypatch.setattr("tempfile.TemporaryFile", refusing)
    caplog.set_level("WARNING", "fjbv")
    assert fresh_kernel()(1) == 4
    assert "compiling" in caplog.text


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
    monkeypatch.setattr(threads, "core_count", lambda: 7)
    monkeypatch.setenv("OMP_NUM_THREADS", value)
    with threads.single_threaded_blas():
        assert threads.thread_count() == expected
