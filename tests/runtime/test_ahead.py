"""The second process of a first use."""

from types import SimpleNamespace

import pytest

from zxroute.routing import first_use
from zxroute.runtime import ahead
from zxroute.search import engine, peeling


@pytest.fixture
def helper(monkeypatch):
    for name, value in {"is_tried": False, "process": None, "modules": ()}.items():
        monkeypatch.setattr(ahead._Helper, name, value)
    monkeypatch.setenv("ZXROUTE_THREADS", "2")
    return ahead._Helper


def kernel(is_empty):
    return SimpleNamespace(_cache=SimpleNamespace(is_empty=lambda: is_empty), signatures=[])


def test_its_script_calls_the_kernels_that_are_waited_for():
    first_use._call_kernels()
    assert engine.advance.signatures
    assert peeling.next_vertex.signatures


def test_nobody_waits_for_a_process_that_has_failed(helper):
    ahead.compile_ahead("zxroute.no_such_module", kernel(is_empty=True), ["some.module"])
    assert helper.process.wait() != 0
    assert not ahead.is_on_its_way("some.module")


@pytest.mark.parametrize(("is_empty", "threads"), [(False, "2"), (True, "1")])
def test_none_starts_with_a_full_cache_or_one_thread(helper, monkeypatch, is_empty, threads):
    monkeypatch.setenv("ZXROUTE_THREADS", threads)
    ahead.compile_ahead("zxroute.routing.first_use", kernel(is_empty), [])
    assert helper.process is None
