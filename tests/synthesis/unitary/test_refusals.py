from dataclasses import replace

import numpy as np
import pytest

import zxroute
from zxroute.synthesis.unitary import checks, methods

HUGE = np.broadcast_to(1.0, (1 << 30,))


@pytest.mark.parametrize(
    ("kind", "data", "options", "message"),
    [
        ("unitary", [[1, 1], [0, 1]], {}, "not unitary: its columns are 1 from"),
        ("unitary", [[1e200, 1e200], [1e200, -1e200]], {}, "not unitary"),
        ("unitary", np.eye(4)[:, :2], {}, "4 by 2, so it is not unitary"),
        ("unitary", np.eye(3), {}, "length 3, which is no power of two"),
        ("unitary", [[1, 0], [0]], {}, "differ in length"),
        ("unitary", [1, 0], {}, "should have 2 dimensions"),
        ("unitary", [[1]], {}, "no qubit"),
        ("unitary", HUGE.reshape(1 << 15, -1), {}, r"limit is 2\^22 entries"),
        ("unitary", np.eye(2), {"strategy": "tree"}, "Unknown strategy"),
        ("unitary", np.eye(2), {"endian": "middle"}, "Unknown endian"),
        ("isometry", np.ones((4, 2)) / 2, {}, "not an isometry"),
        ("isometry", np.eye(4)[:2], {}, "2 by 4, so it is not an isometry"),
        ("diagonal", [1, 2], {}, "entry 1 has modulus 2"),
        ("diagonal", [1, np.nan], {}, "NaN or infinity at index 1"),
        ("diagonal", [1, "one"], {}, "not a number"),
        ("diagonal", [], {}, "length 0"),
        ("multiplexer", [1j, 0], {}, "not real"),
        ("multiplexer", [0, 1], {"axis": "w"}, "Unknown axis"),
        ("multiplexer", [np.eye(4)], {}, "blocks are 4 by 4"),
        ("multiplexer", [np.ones((2, 2))], {}, "not unitary"),
        ("state", [0, 0], {"normalize": True}, "zero vector"),
        ("state", {}, {}, "zero vector"),
        ("state", [1, 1], {}, "norm 1.41421356, not 1. Pass normalize=True"),
        ("state", HUGE, {}, "would not fit in memory"),
        ("state", [1, 0], {"n_qubits": 2}, "has 1 qubits, but n_qubits=2"),
        ("state", {0: 1}, {"n_qubits": 0}, "n_qubits=0 cannot be used"),
        ("state", {"012": 1}, {}, "not a basis state"),
        ("state", {"01": 0.6, "1": 0.8}, {}, r"widths \[1, 2\]"),
        ("state", {"01": 0.6, 1: 0.8}, {}, "not different basis states"),
        ("state", {9: 1}, {"n_qubits": 2}, "basis states of 2 qubits"),
        ("state", dict.fromkeys(range(5000), 1), {}, "limit for a sparse one is 4096"),
        ("state", {"1" * 30: 1}, {"strategy": "tree"}, "use strategy='sparse'"),
        ("state", {"1" * 31: 1}, {}, "has 31 qubits but device"),
    ],
)
def test_bad_input(kind, data, options, message):
    with pytest.raises(zxroute.InputError, match=message):
        getattr(zxroute, f"synthesize_{kind}")(data, "line:30", **options)


def test_a_device_in_pieces():
    edges = [(0, 1), (2, 3), (3, 4)]
    assert set(zxroute.synthesize_state(np.ones(8), edges, normalize=True).final_layout[:3]) == {2, 3, 4}
    with pytest.raises(zxroute.DeviceError, match="needs 4 connected qubits"):
        zxroute.synthesize_diagonal(np.ones(16), edges)


def test_extreme_amplitudes_are_normalised():
    for scale in (1e-200, 1e200):
        assert zxroute.synthesize_state([scale, 0, 0, scale], "line:2", normalize=True).two_qubit_count == 1


@pytest.mark.parametrize("fault", ["gate", "phase"])
@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("diagonal", np.exp(1j * np.arange(8) ** 3)),
        ("unitary", np.fft.fft(np.eye(8), norm="ortho")),
        ("state", {"0" * 20: 0.6, "1" * 20: 0.8}),
    ],
)
def test_a_wrong_circuit_is_withheld(monkeypatch, kind, data, fault):
    def spoilt(placed, region, strategy):
        gates = placed.gates
        gates = gates.select(slice(-1)) if fault == "gate" else replace(gates, global_phase=0.123)
        return offer(placed._replace(gates=gates), region, strategy)

    offer = methods.Offer
    monkeypatch.setattr(methods, "Offer", spoilt)
    with pytest.raises(zxroute.VerificationError):
        getattr(zxroute, f"synthesize_{kind}")(data, "line:20")


def test_what_is_too_long_to_simulate_is_undecided(monkeypatch):
    monkeypatch.setattr(checks, "AFFORDABLE", 10)
    assert zxroute.synthesize_state(np.arange(8), "line:3", normalize=True).verdict.status == "undecided"
