"""How much to search, and running the search's independent trials on every core."""

import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from itertools import zip_longest
from typing import TypeAlias, TypeVar

import numpy as np

from zxroute.arrays import Flags
from zxroute.errors import InputError

Result = TypeVar("Result")

# A trial polls `stop[0]`, from inside its kernels, and soon after it is set returns what it has, or None.
Trial: TypeAlias = Callable[[Flags], Result | None]

_POLL_SECONDS = 0.05
_QUIET_SECONDS = 1.0  # Work that ends sooner shows no progress bar.


class Budget:
    """The `effort`, `seed` and `time_limit` of one public call, checked. The clock starts now.

    Effort counts work, and results come back in the order of their trials. So without a time limit
    the outcome is the same on any number of threads.
    """

    def __init__(self, effort: int = 1, seed: int = 0, time_limit: float | None = None) -> None:
        if not isinstance(effort, int | np.integer) or not 0 <= effort <= 3:
            raise InputError(f"effort={effort!r} is not a level. Give 0, 1, 2 or 3.")
        if not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError(f"seed={seed!r} cannot be used. Give a whole number that is 0 or more.")
        if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
            raise InputError(f"time_limit={time_limit!r} cannot be used. Give a number of seconds, or None.")
        self.effort, self.seed = int(effort), int(seed)
        self._start = time.monotonic()
        self._deadline = float("inf") if time_limit is None else self._start + time_limit

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self._deadline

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
        only waits, so it sees the signal at once.
        """
        interrupted, expired = np.zeros(1, dtype=np.bool_), np.array([self.expired])
        pool = ThreadPoolExecutor(n_threads(), thread_name_prefix="zxroute")
        try:
            futures: list[Future[Result | None]] = [
                pool.submit(_unless_stopped, trial, interrupted if index < essential else expired)
                for index, trial in enumerate(trials)
            ]
            self._wait(label, futures, expired)
        finally:
            interrupted[0] = expired[0] = True
            pool.shutdown(wait=False, cancel_futures=True)
        results = (
            fallback if (result := future.result()) is None else result
            for future, fallback in zip_longest(futures, fallbacks)
        )
        return [result for result in results if result is not None]

    def _wait(self, label: str, futures: Sequence[Future[Result | None]], expired: Flags) -> None:
        with ExitStack() as stack:
            show = None
            while True:
                done, pending = wait(futures, _POLL_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()  # A trial's error ends the run at once.
                if not pending:
                    return
                expired[0] = self.expired
                if show is None and time.monotonic() - self._start > _QUIET_SECONDS:
                    show = stack.enter_context(_progress_bar(label, len(futures)))
                if show is not None:
                    show(len(done))


def n_threads() -> int:
    """Return the environment's ZXROUTE_THREADS, or else the number of cores that this process may use."""
    setting = os.environ.get("ZXROUTE_THREADS", "")
    if not setting:
        return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if not setting.isdecimal() or int(setting) < 1:
        raise InputError(f"ZXROUTE_THREADS={setting!r} is not a number of threads. Set it to 1 or more.")
    return int(setting)


def _unless_stopped(trial: Trial[Result], stop: Flags) -> Result | None:
    return None if stop[0] else trial(stop)


@contextmanager
def _progress_bar(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield a function that shows how many trials are done, if a person is watching."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    if console.is_jupyter:
        # Rich's live display needs ipywidgets in a notebook; a display that is updated needs nothing.
        from IPython.display import HTML, display

        handle = display(HTML(""), display_id=True)
        try:
            yield lambda done: handle.update(
                HTML(f'{label} <progress value="{done}" max="{total}"></progress>')
            )
        finally:
            handle.update(HTML(""))
    elif console.is_terminal:
        with Progress(console=console, transient=True, redirect_stdout=False) as progress:
            task = progress.add_task(label, total=total)
            yield lambda done: progress.update(task, completed=done)
    else:
        yield lambda done: None
