"""Compiling on a second core. numba compiles one kernel at a time, so that takes a second process.

It compiles into the disk cache the kernels that this process will need last, and ends with this one.
"""

import atexit
import os
import subprocess
import sys
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from zxroute.runtime.executors import n_threads


class _Helper:
    is_tried = False
    process: subprocess.Popen[bytes] | None = None
    modules: Collection[str] = ()


def compile_ahead(script: str, slowest: Any, modules: Collection[str]) -> None:
    """Run the module `script`, which calls the kernels of `modules`, unless the `slowest` is ready."""
    if _Helper.is_tried:
        return
    _Helper.is_tried = True
    cache: Any = getattr(slowest, "_cache", None)  # It is numba's own if no folder can be written.
    can_run = n_threads() > 1 and sys.executable and not getattr(sys, "frozen", False)
    if not can_run or not hasattr(cache, "is_empty") or not cache.is_empty() or slowest.signatures:
        return
    # It must find this very package, and must not start a helper of its own.
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    with suppress(OSError):
        _Helper.modules, _Helper.process = (
            modules,
            subprocess.Popen(
                [sys.executable, "-P", "-m", script],
                env=os.environ | {"PYTHONPATH": path, "ZXROUTE_THREADS": "1"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            ),
        )
        atexit.register(_stop)


def is_on_its_way(module: str) -> bool:
    """Tell whether the other process may yet compile a kernel of `module`."""
    return module in _Helper.modules and _Helper.process is not None and _Helper.process.poll() is None


def _stop() -> None:
    if _Helper.process is not None and _Helper.process.poll() is None:
        _Helper.process.kill()  # A cached file appears whole or not at all.
        _Helper.process.wait()
