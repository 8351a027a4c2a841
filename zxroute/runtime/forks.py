"""Staying usable after a fork, which copies every lock and pool but only the thread that asked for it."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from numba.core.compiler_lock import global_compiler_lock

_SERIAL = "QISKIT_IN_PARALLEL"  # how Qiskit tells its own forked workers to start no threads


class _Setting:
    """The variable belongs to the whole process, so the first thread in sets it and the last restores it."""

    lock = threading.Lock()
    n_users = 0
    before: str | None = None
    has_woken_pool = False

    @classmethod
    def count(cls, change: int) -> None:
        with cls.lock:
            if not cls.n_users:
                cls.before = os.environ.get(_SERIAL)
                os.environ[_SERIAL] = "TRUE"
            cls.n_users += change
            if not cls.n_users:
                os.environ[_SERIAL] = cls.before or "FALSE"


@contextmanager
def serial_qiskit() -> Iterator[None]:
    """Keep Qiskit's Rust code on the calling thread. Its results are the same.

    Once its pool of threads has started, a forked child waits for them for ever. So zxroute neither
    uses a pool that the caller started, nor starts one that the caller's own children would trip on.
    """
    _Setting.count(1)
    try:
        yield
    finally:
        _Setting.count(-1)


def note_qiskit_pool() -> None:
    """Say that Qiskit's two-qubit decompositions have run. They start its pool, whatever they are told.

    Qiskit then stays on the calling thread in a forked child, where it would wait for that pool for ever.
    """
    _Setting.has_woken_pool = True


def _in_child() -> None:
    global_compiler_lock.release()
    _Setting.lock = threading.Lock()
    if _Setting.n_users:
        _Setting.count(-_Setting.n_users)
    if _Setting.has_woken_pool:
        os.environ[_SERIAL] = "TRUE"
    if sys.version_info < (3, 12):  # Until then, each cached property has one lock for all objects.
        modules = [module for name, module in list(sys.modules.items()) if name.startswith("zxroute.")]
        classes = [value for module in modules for value in vars(module).values() if isinstance(value, type)]
        for member in (member for each in classes for member in vars(each).values()):
            if isinstance(member, cached_property):
                member.lock = threading.RLock()  # type: ignore[attr-defined]


def guard_forks() -> None:
    """From now on a fork waits for any kernel that is being compiled, and the child gets new locks."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=global_compiler_lock.acquire,
            after_in_parent=global_compiler_lock.release,
            after_in_child=_in_child,
        )
