"""A cached kernel is used exactly as long as nothing that went into it has changed."""

import importlib
import subprocess
import sys

import pytest

from zxroute.runtime.fingerprint import fingerprint

PARTS = """
import enum, typing
import numpy as np
from zxroute.runtime.jit import inline, inner
STEP = 1
TABLE = np.array([10, 20])
UNUSED = 5
class Kind(enum.IntEnum):
    A = 100
class Pair(typing.NamedTuple):
    left: int; right: int
@inner
def deep(x, scale=2):
    return x * scale + STEP
@inner
def callee(x):
    return deep(x) + TABLE[1] + Kind.A.value
"""
MAIN = """
from sample import parts
from zxroute.runtime.jit import kernel
@kernel
def entry(pair):
    return parts.callee(pair.left)
"""
CALLER = """
from sample.main import entry
from zxroute.runtime.jit import kernel
@kernel
def twice(pair):
    return 2 * entry(pair)
"""
RUN = """
import sys, zxroute.runtime.compiler as compiler
compiler.IS_USED &= sys.argv[1] == "linked"
from sample import main, parts
print(main.entry(parts.Pair(3, 4)), "cached" if main.entry.stats.cache_hits else "compiled")
"""


@pytest.fixture
def sample(tmp_path, monkeypatch):
    folder = tmp_path / "sample"
    folder.mkdir()
    (folder / "main.py").write_text(MAIN)
    (folder / "parts.py").write_text(PARTS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return folder


def edit(sample, old, new):
    text = (sample / "parts.py").read_text()
    assert old in text
    (sample / "parts.py").write_text(text.replace(old, new))


def digest():
    try:
        return fingerprint(importlib.import_module("sample.main").entry, "sample")
    finally:
        for name in ("sample", "sample.main", "sample.parts"):
            del sys.modules[name]


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("STEP = 1", "STEP = 2", True),
        ("STEP = 1", "STEP = 1.0", True),
        ("STEP = 1", "STEP = np.uint8(1)", True),
        ("[10, 20]", "[10, 21]", True),
        ("A = 100", "A = 101", True),
        ("scale=2", "scale=3", True),
        ("x * scale", "x + scale", True),
        ("@inner\ndef deep", "@inline\ndef deep", True),
        ("UNUSED = 5", "UNUSED = 6", False),
        ("STEP = 1", "# A comment moves every line.\nSTEP = 1", False),
    ],
)
def test_a_fingerprint_follows_what_the_kernel_uses(sample, old, new, matters):
    before = digest()
    edit(sample, old, new)
    assert (digest() != before) == matters


@pytest.mark.slow
@pytest.mark.parametrize("way", ["linked", "usual"])
def test_an_edit_in_another_file_rebuilds_the_kernel(sample, way):
    def run():
        command = [sys.executable, "-B", "-c", RUN, way]
        return subprocess.run(command, cwd=sample.parent, capture_output=True, text=True, check=True).stdout

    assert [run(), run()] == ["127 compiled\n", "127 cached\n"]
    edit(sample, "STEP = 1", "STEP = 2")
    assert run() == "128 compiled\n"
    (stored,) = sample.glob("__pycache__/*.nbc")
    stored.write_bytes(stored.read_bytes()[:100])
    assert run() == "128 compiled\n"
    edit(sample, "left: int; right: int", "right: int; left: int")
    assert run() == "130 compiled\n"


@pytest.mark.slow
@pytest.mark.parametrize("way", ["linked", "usual"])
def test_a_new_kernel_can_call_a_cached_one(sample, way):
    def run(code):
        command = [sys.executable, "-B", "-c", code, way]
        return subprocess.run(command, cwd=sample.parent, capture_output=True, text=True, check=True).stdout

    (sample / "caller.py").write_text(CALLER)
    run(RUN)
    assert (
        run(RUN + "from sample import caller; print(caller.twice(parts.Pair(3, 4)))") == "127 cached\n254\n"
    )
