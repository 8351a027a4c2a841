"""How much to search, and running the search's independent trials on every core."""

import copy
import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import zip_longest
from typing import Any, TypeAlias, TypeVar

import numpy as np

from zxroute.errors import InputError
from zxroute.runtime.arrays import Flags
from zxroute.runtime.executors import checked_executor, own_threads, received, send
from zxroute.runtime.progress import one_bar

Result = TypeVar("Result")

# A trial polls `stop[0]`, from inside its kernels, and soon after it is set returns what it has, or None.
# It must survive pickling, as must its result.
Trial: TypeAlias = Callable[[Flags], Result | None]

_POLL_SECONDS = 0.05


class Budget:
    """The `effort`, `seed`, `time_limit` and `executor` of one public call, checked. The clock starts now.

    Effort counts work, and results come back in the order of their trials. So without a time limit
    the outcome is the same on any number of threads or machines.
    """

    def __init__(
        self,
        effort: int = 1,
        seed: int = 0,
        time_limit: float | None = None,
        executor: Executor | None = None,
    ) -> None:
        if not isinstance(effort, int | np.integer) or not 0 <= effort <= 3:
            raise InputError(f"effort={effort!r} is not a level. Give 0, 1, 2 or 3.")
        if not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError(f"seed={seed!r} cannot be used. Give a whole number that is 0 or more.")
        if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
            raise InputError(f"time_limit={time_limit!r} cannot be used. Give a number of seconds, or None.")
        self.effort, self.seed = int(effort), int(seed)
        self._executor = checked_executor(executor)
        self._deadline = math.inf if time_limit is None else time.monotonic() + time_limit

    def at_effort(self, effort: int) -> "Budget":
        """Return this budget at another effort. Its clock runs on."""
        budget = copy.copy(self)
        budget.effort = effort
        return budget

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self._deadline

    @property
    def seconds_left(self) -> float | None:
        """What is left of the time limit, if there is one."""
        return None if self._deadline == math.inf else max(self._deadline - time.monotonic(), 0.0)

    def run(
        self,
        label: str,
        trials: Sequence[Trial[Result]],
        *,
        essential: int = 0,
        fallbacks: Sequence[Result] = (),
    ) -> list[Result]:
        """Run `trials` and return their results in order. None is left out, or replaced from `fallbacks`.

        The time limit stops all but the first `essential` trials. Ctrl-C stops them all: this thread
        only waits, so it sees the signal at once. In other processes, those that have begun run on.
        """
        interrupted, expired = np.zeros(1, dtype=np.bool_), np.array([self.expired])
        executor, futures = self._executor or own_threads(), []
        try:
            for trial in trials[:essential]:
                futures.append(_start(executor, trial, interrupted, math.inf))
            for trial in trials[essential:]:
                futures.append(_start(executor, trial, expired, self._deadline))
            self._wait(label, futures, expired)
        except BaseException:
            interrupted[0] = expired[0] = True
            for future in futures:
                future.cancel()
            raise
        results = (
            fallback if (result := received(future)) is None else result
            for future, fallback in zip_longest(futures, fallbacks)
        )
        return [result for result in results if result is not None]

    def _wait(self, label: str, futures: Sequence[Future[Any]], expired: Flags) -> None:
        pending = set(futures)
        with one_bar() as bar:
            while pending:
                done, pending = wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()  # A trial's error ends the run at once.
                expired[0] = self.expired
                bar.add_trials(label, len(done))


def _start(executor: Executor, trial: Trial[Result], stop: Flags, deadline: float) -> Future[Any]:
    if isinstance(executor, ThreadPoolExecutor):
        return executor.submit(_unless_stopped, trial, stop)
    # Another process cannot see `stop`, and another machine shares only the time of day.
    return send(executor, partial(_until, trial, time.time() + deadline - time.monotonic()))


def _unless_stopped(trial: Trial[Result], stop: Flags) -> Result | None:
    return None if stop[0] else trial(stop)


def _until(trial: Trial[Result], time_of_day: float) -> Result | None:
    seconds = time_of_day - time.time()
    stop = np.array([seconds <= 0])
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop.fill, [True])
    timer.start()
    try:
        return _unless_stopped(trial, stop)
    finally:
        timer.cancel()
