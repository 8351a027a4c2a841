"""One progress bar for a whole call, however many rounds of trials it makes.

The bar appears only once the call has taken a while, and only where a person is watching.
"""

import html
import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from datetime import timedelta
from typing import TypeAlias

_QUIET_SECONDS = 1.0
_FRAME_SECONDS = 0.1

# Takes a label, a count of what is done, and the total if that is known.
_Draw: TypeAlias = Callable[[str, int, int | None], None]


class Bar:
    """Counts trials, whose total is not known ahead, or else the `n_files` of a batch."""

    def __init__(self, displays: ExitStack | None, n_files: int | None) -> None:
        self._displays, self._n_files = displays, n_files
        self._start, self._done = time.monotonic(), 0
        self._draw: _Draw | None = None
        self._drawn_at = -_FRAME_SECONDS

    def add_trials(self, label: str, count: int) -> None:
        if self._n_files is None:
            self._done += count
            self._show(f"{label}, {self._done} trials done")
        else:
            self.add_files(0)

    def add_files(self, count: int) -> None:
        self._done += count
        self._show(f"{self._done} of {self._n_files} files")

    def _show(self, label: str) -> None:
        seconds = time.monotonic() - self._start
        if self._displays is None or seconds <= _QUIET_SECONDS:
            return
        if seconds < self._drawn_at + _FRAME_SECONDS and self._done != self._n_files:
            return
        self._drawn_at = seconds
        self._draw = self._draw or self._displays.enter_context(_display())
        self._draw(f"{timedelta(seconds=int(seconds))} {label}", self._done, self._n_files)


_current: ContextVar[Bar | None] = ContextVar("zxroute.runtime.progress", default=None)
if hasattr(os, "register_at_fork"):  # A pool may fork in the middle of a call. The bar is not the worker's.
    os.register_at_fork(after_in_child=lambda: _current.set(None))


@contextmanager
def one_bar(n_files: int | None = None, *, hidden: bool = False) -> Iterator[Bar]:
    """Open a bar, or join the one that a caller has open. As a decorator, it spans the function."""
    if (outer := _current.get()) is not None:
        yield outer
        return
    with ExitStack() as displays:
        bar = Bar(None if hidden else displays, n_files)
        displays.callback(_current.reset, _current.set(bar))
        yield bar


@contextmanager
def _display() -> Iterator[_Draw]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress

    console = Console(stderr=True)
    if console.is_jupyter:
        # Rich's live display needs ipywidgets in a notebook; a display that is updated needs nothing.
        from IPython.display import HTML, display

        def draw(label: str, done: int, total: int | None) -> None:
            share = "" if total is None else f' value="{done}" max="{total}"'
            handle.update(HTML(f"<progress{share}></progress> {html.escape(label)}"))

        handle = display(HTML(""), display_id=True)
        try:
            yield draw
        finally:
            handle.update(HTML(""))
    elif console.is_terminal:
        columns = BarColumn(), "{task.description}"
        # A thread that refreshed the bar might hold the console's lock at the moment of a fork.
        with Progress(
            *columns, console=console, auto_refresh=False, transient=True, redirect_stdout=False
        ) as progress:
            task = progress.add_task("", total=None)
            yield lambda label, done, total: progress.update(
                task, description=label, completed=done, total=total, refresh=True
            )
    else:
        yield lambda label, done, total: None
