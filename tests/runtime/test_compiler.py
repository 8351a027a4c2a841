"""Kernels give what plain Python gives, whether numba's private parts are used or not."""

import os
import subprocess
import sys

import pytest

SAMPLE = """
import sys
from typing import NamedTuple
import numpy as np
import zxroute.runtime.compiler as compiler
compiler.IS_USED &= sys.argv[1] == "linked"
from zxroute.runtime.jit import inline, inner, kernel

class Inside(NamedTuple):
    table: np.ndarray
    scale: float

class Outside(NamedTuple):
    inside: Inside
    records: np.ndarray
    flags: np.ndarray

@inline
def corner(inside, row):
    return inside.table[row, -1] * inside.scale + inside.table[1][0]

@inner
def fill(outside, row):
    outside.inside.table[row, 1] += 2
    outside.records[0].count += corner(outside.inside, row)
    outside.records[1] = outside.records[0]
    outside.flags[row] = not outside.flags[0]

@kernel
def entry(outside, row):
    fill(outside, row)
    fill(outside, row - 1)
    return outside.inside

table, records = np.arange(6, dtype=np.int32).reshape(3, 2), np.zeros(2, [("count", "f8")])
outside = Outside(Inside(table, 0.5), records, np.zeros(3, np.bool_))
print(entry(outside, int(sys.argv[2])).table.tolist(), records.tolist(), outside.flags.tolist())
"""
EXPECTED = "[[0, 3], [2, 3], [4, 7]] [(9.0,), (9.0,)] [True, False, False]\n"


def run(folder, way, row, **settings):
    (folder / "sample.py").write_text(SAMPLE)
    command = [sys.executable, folder / "sample.py", way, str(row)]
    return subprocess.run(command, env=os.environ | settings, capture_output=True, text=True, check=False)


@pytest.mark.slow
@pytest.mark.parametrize(("way", "disabled"), [("linked", "0"), ("usual", "0"), ("usual", "1")])
def test_nested_tuples_records_and_negative_indices(tmp_path, way, disabled):
    assert run(tmp_path, way, 0, NUMBA_DISABLE_JIT=disabled).stdout == EXPECTED


@pytest.mark.slow
def test_bounds_are_checked_on_request(tmp_path):
    assert "IndexError" in run(tmp_path, "linked", 3, NUMBA_BOUNDSCHECK="1").stderr
