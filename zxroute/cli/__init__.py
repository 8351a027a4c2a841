"""The zxroute command, a file for each subcommand.

Each imports its libraries when it runs, so that `--help` and a mistyped option answer at once.
"""

import atexit
import gc
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, NoReturn, TextIO

import typer

import zxroute
from zxroute.cli.compare import compare
from zxroute.cli.devices import devices
from zxroute.cli.optimize import optimize
from zxroute.cli.reduce import reduce
from zxroute.cli.route import route
from zxroute.cli.stats import stats
from zxroute.cli.synth import synth
from zxroute.cli.verify import verify
from zxroute.cli.warm_up import warm_up
from zxroute.runtime.text import printable

_FAILED = 2
_INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (route, optimize, reduce, synth, compare, verify, stats, devices, warm_up):
    app.command()(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"zxroute {zxroute.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Compile quantum circuits and ZX diagrams onto real devices by synthesis instead of SWAPs."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command and exit. A failure that is not a bug takes one line of standard error."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        _collect_less_garbage()
    code = _exit_code(words or ["--help"])
    if arguments is None:
        for stream in (sys.stdout, sys.stderr):
            _flush_or_drop(stream)
        if code == _INTERRUPTED:
            # Python would wait for the trials' threads, and one that is compiling a kernel cannot be stopped.
            os._exit(code)
    sys.exit(code)


def _exit_code(words: list[str]) -> int:
    """No failure may end as Python's own exit code 1, which `verify` uses for "different"."""
    try:
        return _run(words)
    except zxroute.ZXRouteError as error:
        return _failure(str(error))
    except MemoryError:
        return _failure("Out of memory. Use a smaller circuit or device, or a lower effort.")
    except OSError as error:
        place = error.filename or "Cannot write the output"
        return _failure(f"{place}: {error.strerror or error}. Choose another place.")
    except typer.Abort:
        return _INTERRUPTED
    except Exception as error:
        # Typer exports no base class for mistakes on the command line, and where it lives has changed.
        if hasattr(error, "format_message"):
            return _failure(f"{error.format_message().rstrip('.')}. See --help.")
        with suppress(OSError):
            traceback.print_exc()
        return _failure("This is a bug. Please report it.")


def _run(words: list[str]) -> int:
    try:
        code = app(words, prog_name="zxroute", standalone_mode=False) or 0
    except SystemExit as exit_:
        if isinstance(exit_.__context__, OSError):  # Typer and Rich exit with 1 when a pipe closes.
            raise exit_.__context__ from None
        raise
    if sys.stdout is not None:
        sys.stdout.flush()
    return code


def _flush_or_drop(stream: TextIO | None) -> None:
    """Python would try again to write what is left as it exits, and then change the exit code."""
    if stream is not None:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _collect_less_garbage() -> None:
    """The libraries make many lasting objects, which Python would scan while it imports and exits."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _failure(message: str) -> int:
    with suppress(OSError):
        print(f"zxroute: {printable(message)}", file=sys.stderr)
    return _FAILED
