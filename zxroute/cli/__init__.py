"""The zxroute command, a file for each subcommand.

Each imports its libraries when it runs, so that `--help` and a mistyped option answer at once.
"""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

import zxroute
from zxroute.cli.devices import devices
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
for _command in (route, reduce, synth, verify, stats, devices, warm_up):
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
    try:
        code = app(words or ["--help"], prog_name="zxroute", standalone_mode=False) or 0
    except zxroute.ZXRouteError as error:
        _fail(str(error))
    except MemoryError:
        _fail("Out of memory. Use a smaller circuit or device, or a lower effort.")
    except typer.Abort:
        code = _INTERRUPTED
    except Exception as error:
        # Typer exports no base class for mistakes on the command line, and where it lives has changed.
        if not hasattr(error, "format_message"):
            raise
        _fail(f"{error.format_message().rstrip('.')}. See --help.")
    if code == _INTERRUPTED and arguments is None:
        # Python would wait for the trials' threads, and one that is compiling a kernel cannot be stopped.
        sys.stdout.flush()
        os._exit(code)
    sys.exit(code)


def _collect_less_garbage() -> None:
    """The libraries make many lasting objects, which Python would scan while it imports and exits."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _fail(message: str) -> NoReturn:
    print(f"zxroute: {printable(message)}", file=sys.stderr)
    sys.exit(_FAILED)
