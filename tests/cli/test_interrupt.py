import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# A trial that never looks at its flag, as when it is compiling a kernel.
DEAF = """
import signal, threading, zxroute
from zxroute.runtime.budget import Budget
from zxroute.cli import main

def trial(stop):
    print("begun", flush=True)
    threading.Event().wait()

signal.signal(signal.SIGINT, signal.default_int_handler)
zxroute.route = lambda *given, **options: Budget().run("routing", [trial])
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_does_not_wait_for_a_trial_that_cannot_stop():
    command = [sys.executable, "-c", DEAF, "route", "any.qasm", "-d", "line:2"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"begun\n"
            process.send_signal(signal.SIGINT)
            assert (process.wait(60), process.stderr.read()) == (130, b"")
        finally:
            process.kill()
