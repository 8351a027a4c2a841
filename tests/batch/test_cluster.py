"""A Dask cluster that the tests start, on this machine's loopback interface alone."""

import os
import shutil
import socket
import sys
from contextlib import suppress
from pathlib import Path

import dask
import pytest
from distributed import Client, LocalCluster

pytestmark = pytest.mark.usefixtures("inputs")
OPTIONS = ("-d", "line:4", "--effort", 0)


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **loopback
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def die_once_while_compiling(grave):
    """Run on each worker: the first to have compiled a circuit is killed before it can answer."""
    from zxroute.batch.work import Work

    real = Work.compile

    def compile_and_die(*arguments):
        compiled = real(*arguments)
        with suppress(FileExistsError):
            os.mkdir(grave)
            os.kill(os.getpid(), 9)
        return compiled

    Work.compile = compile_and_die


@pytest.mark.slow
def test_one_file_sends_its_trials(run, client):
    run("route", "in/a.qasm", *OPTIONS, "-o", "here.qasm")
    assert (
        run("route", "in/a.qasm", *OPTIONS, "-o", "there.qasm", "--scheduler", client.scheduler.address)[0]
        == 0
    )
    assert Path("there.qasm").read_bytes() == Path("here.qasm").read_bytes()
    assert any(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.slow
def test_a_killed_worker_changes_no_byte(run, client, contents, tmp_path):
    expected = run("route", "in", *OPTIONS, "-o", "out")[:2], contents("out")
    shutil.rmtree("out")
    # Workers cannot import this module, so the function travels by value.
    die_once_while_compiling.__module__ = "__main__"
    client.run(die_once_while_compiling, tmp_path / "grave")
    found = run("route", "in", *OPTIONS, "-o", "out", "--scheduler", client.scheduler.address)[:2]
    assert (tmp_path / "grave").exists()
    assert (found, contents("out")) == expected


def test_a_scheduler_that_does_not_answer(run):
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        silent.bind(("127.0.0.1", 0))
        code, _, error = run("route", "in", *OPTIONS, "--scheduler", f"127.0.0.1:{silent.getsockname()[1]}")
    assert code == 2
    assert "Cannot reach a Dask scheduler" in error


@pytest.mark.slow
def test_without_dask_the_extra_is_named(run, client, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "zxroute[dask]" in run("route", "in", *OPTIONS, "--scheduler", client.scheduler.address)[2]
