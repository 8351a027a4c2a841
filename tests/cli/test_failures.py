"""Exit code 1 means "different", so no failure may end with it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import zxroute

ADDER = Path(__file__).parents[2] / "circuits/toffoli_ladder_4.qc"
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def command(*arguments, stdout, stderr=subprocess.PIPE, unbuffered=""):
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    words = [sys.executable, "-m", "zxroute", *arguments]
    return subprocess.run(words, stdout=stdout, stderr=stderr, text=True, env=environment)


@pytest.mark.slow
@needs_full_device
@pytest.mark.parametrize(
    ("arguments", "unbuffered"),
    [(["--version"], ""), (["--version"], "1"), (["--help"], ""), (["verify", ADDER, ADDER], "")],
)
def test_output_to_a_full_disk(arguments, unbuffered):
    with open("/dev/full", "w") as full:
        done = command(*arguments, stdout=full, unbuffered=unbuffered)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("zxroute: Cannot write the output: No space left")
    assert "Traceback" not in done.stderr


@needs_full_device
def test_the_message_cannot_be_written_either():
    with open("/dev/full", "w") as full:
        assert command("--version", stdout=full, stderr=full).returncode == 2


@needs_full_device
def test_a_result_on_a_full_disk(run, tmp_path):
    (tmp_path / "out.qasm").symlink_to("/dev/full")
    code, _, errors = run("route", ADDER, "--device", "line:9", "--effort", 0, "-o", tmp_path / "out.qasm")
    assert code == 2
    assert "No space left" in errors


@pytest.mark.parametrize(("option", "unbuffered"), [("--version", ""), ("--version", "1"), ("--help", "")])
def test_output_to_a_closed_pipe(option, unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        assert command(option, stdout=pipe, unbuffered=unbuffered).returncode == 2


def test_a_bug_shows_its_traceback(run, monkeypatch):
    monkeypatch.setattr(zxroute, "verify", lambda *_, **__: 1 / 0)
    code, _, errors = run("verify", ADDER, ADDER)
    assert code == 2
    assert "ZeroDivisionError" in errors
