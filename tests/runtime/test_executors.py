import multiprocessing
import os
import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from oracles import random_circuit

import zxroute
from zxroute.runtime.budget import Budget
from zxroute.runtime.executors import received, send

CIRCUITS = Path(__file__).parents[2] / "circuits"


class Elsewhere(Executor):
    """Shares no objects with its caller, like another machine, but starts at once."""

    n_calls = 0

    def submit(self, *call):
        self.n_calls += 1
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(partial(*call)))())))
        return future


def until_stopped(stop):
    while not stop[0]:
        pass
    return "stopped"


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        partial(zxroute.route, random_circuit(5, 30, seed=0), "ring:6"),
        partial(zxroute.route, CIRCUITS / "qaoa_6_symbolic.qasm", "line:6", effort=0, restore_layout=True),
        partial(zxroute.route, CIRCUITS / "adder_4.qasm", "grid:3x4", strategy="lookahead"),
        partial(zxroute.reduce_t_count, CIRCUITS / "gf16_multiplier.qc", effort=0),
    ],
)
def test_trials_that_travel_give_the_same_bytes(call):
    executor = Elsewhere()
    assert call(executor=executor).to_qasm(3) == call().to_qasm(3)
    assert executor.n_calls


@pytest.mark.slow
@pytest.mark.parametrize(
    "pool",
    [ThreadPoolExecutor, partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))],
)
def test_the_standard_executors(pool):
    call = partial(zxroute.route, CIRCUITS / "toffoli_ladder_4.qc", "line:7", effort=0)
    expected = call().to_qasm()
    with pool(1) as executor:
        assert call(executor=executor).to_qasm() == expected
        assert executor.submit(abs, -1).result() == 1  # It is still the caller's to use.


def test_the_time_limit_travels():
    trials = [until_stopped, until_stopped]
    assert Budget(time_limit=0.3, executor=Elsewhere()).run("test", trials) == ["stopped"]
    assert Budget(time_limit=0, executor=Elsewhere()).run("test", [any, any], essential=1) == [False]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_gets_threads_of_its_own():
    call = partial(Budget().run, "test", [any])
    call()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(call).get(60) == [False]


def test_a_worker_of_another_version_is_refused(monkeypatch):
    class Older(Elsewhere):
        def submit(self, *call):
            monkeypatch.setattr(zxroute, "__version__", "0.0.1")
            return super().submit(*call)

    with pytest.raises(zxroute.InputError, match=r"A worker has zxroute 0\.0\.1"):
        received(send(Older(), int))


def test_what_is_no_executor():
    with pytest.raises(zxroute.InputError, match="get_executor"):
        zxroute.route(CIRCUITS / "adder_4.qasm", "line:10", executor=4)
