from fractions import Fraction

import numpy as np
import pytest
from oracles import same_up_to_phase
from qiskit.quantum_info import random_statevector

from zxroute.circuit.builder import Builder
from zxroute.circuit.metrics import metrics_of
from zxroute.circuit.multi_control import add_controlled_phase, add_controlled_x, gates_needed
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import to_qiskit


@pytest.mark.parametrize(
    ("width", "spare", "phase"),
    [
        *((width, 0, Fraction(1)) for width in (1, 2, 3, 4, 6, 10)),
        *((width, spare, Fraction(1)) for width, spare in ((4, 1), (5, 1), (5, 2), (7, 1), (6, 3))),
        *((width, 1, Fraction(-1, 2)) for width in (3, 5, 9)),
    ],
)
def test_only_the_state_of_all_ones_gains_the_phase(width, spare, phase):
    n_qubits = width + spare
    qubits = np.random.default_rng(width).permutation(n_qubits)[:width].tolist()
    out = Builder(n_qubits)
    add_controlled_phase(out, qubits, phase)
    mask = sum(1 << qubit for qubit in qubits)
    factors = np.where(np.arange(2**n_qubits) & mask == mask, np.exp(1j * np.pi * phase), 1)
    state = random_statevector(2**n_qubits, seed=0)
    assert same_up_to_phase(state.evolve(to_qiskit(Program.of(out.build()))).data, factors * state.data)


@pytest.mark.parametrize("n_controls", [3, 8, 20])
@pytest.mark.parametrize("can_borrow", [False, True])
def test_borrowing_keeps_to_clifford_and_t_and_the_estimate_is_close(n_controls, can_borrow):
    out = Builder(n_controls + 1 + can_borrow)
    add_controlled_x(out, range(n_controls), n_controls)
    assert (metrics_of(Program.of(out.build())).other_rotations == 0) == can_borrow
    assert len(out) <= gates_needed(n_controls, can_borrow=can_borrow)
