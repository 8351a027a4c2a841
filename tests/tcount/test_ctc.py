"""He, Guan and Ding's Algorithms 1 to 3."""

from random import Random

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import zxroute
from fuzz import inputs


def mapped(source):
    return zxroute.reduce_t_count(source, strategy="ctc")


@pytest.mark.parametrize("seed", range(30))
def test_it_keeps_the_unitary(seed):
    names = ("csx", "cs", "csdg", "cx", "cx", "cx", "ccx", "x", "h", "t", "cz", "rzz", "rx")
    source = inputs.unitary_circuit(Random(seed), 4, names if seed % 3 else ("cx",), most_gates=25)
    assert Operator(mapped(source).to_qiskit()) == Operator(source)


def test_v_gates_on_one_target_share_their_hadamards_and_its_t_gates(tmp_path):
    """Theorem 2: of the target's T gates, an even number leave none."""
    (path := tmp_path / "v.real").write_text(".variables a b c\n.begin\nv a c\nv+ b c\n.end\n")
    result = mapped(path)
    assert (result.t_count, result.t_depth, result.to_qiskit().count_ops()["h"]) == (4, 2, 2)


def test_a_toffoli_takes_three_levels():
    source = QuantumCircuit(3)
    source.ccx(0, 1, 2)
    assert (mapped(source).t_count, mapped(source).t_depth) == (7, 3)


@pytest.mark.parametrize(
    "cnots", [[(0, 1), (1, 2), (0, 1)], [(0, 1), (1, 2), (0, 2)], [(0, 2), (1, 2), (0, 1)]]
)
def test_three_cnots_in_a_chain_become_two(cnots):
    source = QuantumCircuit(3)
    source.cx(*zip(*cnots, strict=True))
    assert mapped(source).two_qubit_count == 2
