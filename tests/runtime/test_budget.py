import _thread
import io
import threading
import time
from contextlib import contextmanager

import pytest
from oracles import random_circuit

import zxroute
from zxroute import InputError
from zxroute.runtime import progress
from zxroute.runtime.budget import Budget


def until_stopped(stop):
    while not stop[0]:
        time.sleep(0.001)
    return "stopped"


def test_results_come_in_the_order_of_their_trials(monkeypatch):
    monkeypatch.setenv("ZXROUTE_THREADS", "2")
    second_is_done = threading.Event()
    trials = [
        lambda stop: second_is_done.wait() and "first",
        lambda stop: second_is_done.set() or "second",
        lambda stop: None,
    ]
    assert Budget().run("test", trials) == ["first", "second"]
    assert Budget().run("test", trials, fallbacks="abc") == ["first", "second", "c"]


def test_the_time_limit_stops_all_but_the_essential():
    assert Budget(time_limit=0).run("test", [lambda stop: bool(stop[0])] * 3, essential=1) == [False]
    assert Budget(time_limit=0.2).run("test", [until_stopped]) == ["stopped"]


def test_ctrl_c_stops_the_trials():
    ended = threading.Event()

    def interrupted(stop):
        _thread.interrupt_main()
        until_stopped(stop)
        ended.set()

    with pytest.raises(KeyboardInterrupt):
        Budget().run("test", [interrupted], essential=1)
    assert ended.wait(30)


def test_an_error_in_a_trial_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Budget().run("test", [lambda stop: 1 / 0, until_stopped])


@pytest.mark.parametrize("is_terminal", [False, True])
def test_progress_shows_only_in_a_terminal(monkeypatch, is_terminal):
    screen = io.StringIO()
    monkeypatch.setattr(screen, "isatty", lambda: is_terminal)
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    Budget(time_limit=0.3).run("routing", [until_stopped])
    assert ("routing" in screen.getvalue()) == is_terminal


def test_a_bad_number_of_threads(monkeypatch):
    monkeypatch.setenv("ZXROUTE_THREADS", "many")
    with pytest.raises(InputError, match="ZXROUTE_THREADS='many'"):
        Budget().run("test", [until_stopped])


@pytest.mark.slow
def test_many_rounds_share_one_bar(monkeypatch):
    opened, labels = [], []

    @contextmanager
    def display():
        opened.append(True)
        yield lambda label, done, total: labels.append(label)

    monkeypatch.setattr(progress, "_display", display)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_FRAME_SECONDS", 0)
    zxroute.route(random_circuit(4, 20, seed=0), "line:4", effort=0)
    counts = [int(label.split()[-3]) for label in labels]
    assert len(opened) == 1
    assert {label.split()[1] for label in labels} == {"searching,", "resynthesis,"}
    assert counts == sorted(counts)


def test_threads_are_kept_between_calls(monkeypatch):
    monkeypatch.setenv("ZXROUTE_THREADS", "1")
    first, second = (Budget().run("test", [lambda stop: threading.current_thread()]) for _ in range(2))
    assert first == second != [threading.current_thread()]


def test_a_trial_may_run_trials(monkeypatch):
    monkeypatch.setenv("ZXROUTE_THREADS", "1")
    assert Budget().run("outer", [lambda stop: Budget().run("inner", [lambda stop: 1])]) == [[1]]
