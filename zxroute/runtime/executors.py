"""Where work runs: on zxroute's own threads, or on an executor of the caller's."""

import os
import pickle
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, NamedTuple

import zxroute
from zxroute.errors import InputError
from zxroute.runtime.progress import one_bar

# Each calling thread has a pool of its own, so that one caller's trials never queue behind another's.
_own = threading.local()


class _Sealed(NamedTuple):
    pickled: bytes


def n_threads() -> int:
    """Return the environment's ZXROUTE_THREADS, or else the number of cores that this process may use."""
    setting = os.environ.get("ZXROUTE_THREADS", "")
    if not setting:
        return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if not setting.isdecimal() or int(setting) < 1:
        raise InputError(f"ZXROUTE_THREADS={setting!r} is not a number of threads. Set it to 1 or more.")
    return int(setting)


def own_threads() -> ThreadPoolExecutor:
    """Return a pool that is kept between calls. Its threads end once it is replaced, or its caller ends."""
    key = os.getpid(), n_threads()  # A forked process inherits the pool, but not its threads.
    if getattr(_own, "key", None) != key:
        _own.key, _own.pool = key, ThreadPoolExecutor(key[1], thread_name_prefix="zxroute")
    return _own.pool


def checked_executor(executor: object) -> Executor | None:
    if executor is None or isinstance(executor, Executor):
        return executor
    raise InputError(
        f"executor= was given a {type(executor).__name__}. Give a concurrent.futures.Executor, "
        "such as ProcessPoolExecutor() or a Dask client's get_executor()."
    )


def send(executor: Executor, call: Callable[[], object]) -> Future[Any]:
    """Start `call` on an executor that may not share this process's memory. Pass the future to `received`.

    Both ways the objects travel as plain bytes. Dask would otherwise rebuild the tuples among them,
    and might make their arrays read-only, which the kernels refuse.
    """
    return executor.submit(_run_sealed, zxroute.__version__, pickle.dumps(call))


def received(future: Future[Any]) -> Any:
    """Return the result of a finished future, whether or not it came from `send`."""
    result = future.result()
    return pickle.loads(result.pickled) if isinstance(result, _Sealed) else result


def _run_sealed(version: str, pickled: bytes) -> _Sealed:
    if version != zxroute.__version__:
        raise InputError(
            f"A worker has zxroute {zxroute.__version__}, but the caller has {version}. "
            "Install the same version everywhere."
        )
    with one_bar(hidden=True):
        return _Sealed(pickle.dumps(pickle.loads(pickled)()))
