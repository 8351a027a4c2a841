"""Inputs on which other routers fail."""

from pathlib import Path

import pytest
from oracles import fits, outcomes
from qiskit import qasm2

import zxroute

FILES = Path(__file__).parent / "files"


@pytest.mark.parametrize("initial_layout", [None, [0, 1, 2]])
def test_feed_forward_keeps_its_statistics(initial_layout):
    result = zxroute.route(FILES / "feed_forward.qasm", "line:3", initial_layout=initial_layout)
    written = qasm2.loads(result.to_qasm())
    assert fits(written, [(0, 1), (1, 2)])
    assert outcomes(written) == pytest.approx({(0, 0, 0, 1): 0.5, (1, 1, 0, 1): 0.5})


@pytest.mark.parametrize(
    ("name", "culprit"), [("mixed_gates.qasm", r"\bH\b"), ("feed_forward.qasm", "measure")]
)
def test_the_phase_polynomial_router_names_what_it_refuses(name, culprit):
    with pytest.raises(zxroute.InputError, match=culprit):
        zxroute.synthesize_phase_polynomial(FILES / name, "line:4")
