"""Running a batch. Files are read and written here, and only the compiling goes to an executor."""

from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from zxroute.batch.plan import Batch, Item, items_of
from zxroute.batch.receipts import make_folder, store, stored_cells
from zxroute.batch.summary import COLUMNS, Row, check_summary, write_summary
from zxroute.batch.work import Compiled, Work
from zxroute.errors import ZXRouteError
from zxroute.io.files import load_with_text
from zxroute.runtime.executors import checked_executor, received, send
from zxroute.runtime.progress import Bar, one_bar

_MOST_IN_FLIGHT = 1024  # enough to fill a cluster, without holding every circuit in memory
_POLL_SECONDS = 0.2


class Report(NamedTuple):
    rows: list[Row]
    n_resumed: int


def run_batch(batch: Batch, work: Work, executor: Executor | None) -> Report:
    """Compile every file that can be. The summary is written even if the run is interrupted."""
    executor, items = checked_executor(executor), items_of(batch)
    work.check()
    summary = batch.summary
    if batch.folder is not None:
        make_folder(batch.folder)
        summary = summary or batch.folder / "summary.csv"
    if summary is not None:
        check_summary(summary)
    with one_bar(len(items)) as bar:
        run = _Run(items, work, executor, bar)
        try:
            for index in range(len(items)):
                run.start(index, resume=batch.resume)
                run.collect(until=_MOST_IN_FLIGHT)
            run.collect(until=0)
        finally:
            run.cancel()
            if summary is not None:
                write_summary(summary, run.rows)
    return Report(run.rows, run.n_resumed)


class _Run:
    def __init__(self, items: Sequence[Item], work: Work, executor: Executor | None, bar: Bar) -> None:
        self._items, self._work, self._executor, self._bar = items, work, executor, bar
        self._in_flight: dict[Future[Any], tuple[int, str]] = {}
        self.rows = [dict.fromkeys(COLUMNS) | {"file": str(file), "status": "pending"} for file, _ in items]
        self.n_resumed = 0

    def start(self, index: int, *, resume: bool) -> None:
        file, output = self._items[index]
        with self._failing_only(index):
            source, text = load_with_text(file)
            fingerprint = self._work.fingerprint(source, text) if output else ""
            call = partial(self._work.compile, source, output.suffix if output else None)
            if resume and output and (cells := stored_cells(output, fingerprint)) is not None:
                self.n_resumed += 1
                self._done(index, cells)
            elif self._executor is None:
                self._finish(index, fingerprint, call())
            else:
                self._in_flight[send(self._executor, call)] = index, fingerprint

    def collect(self, until: int) -> None:
        """Store the results that have come, and wait for more until only so many are in flight."""
        while True:
            must_wait = len(self._in_flight) > until
            for future in wait(self._in_flight, _POLL_SECONDS * must_wait, FIRST_COMPLETED).done:
                index, fingerprint = self._in_flight.pop(future)
                with self._failing_only(index):
                    self._finish(index, fingerprint, received(future))
            self._bar.add_files(0)
            if not must_wait:
                return

    def cancel(self) -> None:
        for future in self._in_flight:
            future.cancel()

    def _finish(self, index: int, fingerprint: str, compiled: Compiled) -> None:
        output = self._items[index].output
        if output is not None and compiled.text is not None:
            store(output, compiled.text, fingerprint, compiled.cells)
        self._done(index, compiled.cells)

    def _done(self, index: int, cells: Row) -> None:
        output = self._items[index].output
        self.rows[index] |= {**cells, "status": "done", "output": output and str(output)}
        self._bar.add_files(1)

    @contextmanager
    def _failing_only(self, index: int) -> Iterator[None]:
        """Whatever goes wrong with one file, even a bug or a dead worker, must not lose the others."""
        try:
            yield
        except Exception as error:
            reason = str(error) if isinstance(error, ZXRouteError) else f"{type(error).__name__}: {error}"
            self.rows[index] |= {"status": "failed", "error": reason}
            self._bar.add_files(1)
