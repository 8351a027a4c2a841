"""Qiskit's conditions keep their truth tables."""

import pytest
from oracles import outcomes
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.classical import expr

from zxroute import InputError
from zxroute.convert.qiskit_circuits import from_qiskit, to_qiskit

C = ClassicalRegister(3, "c")


def truth_table(add_branch):
    """Return the values of C for which the branch flips qubit 3."""
    circuit = QuantumCircuit(QuantumRegister(4), C, ClassicalRegister(1))
    circuit.h(range(3))
    circuit.measure(range(3), C)
    add_branch(circuit)
    circuit.measure(3, 3)
    return {a + 2 * b + 4 * c for a, b, c, flipped in outcomes(to_qiskit(from_qiskit(circuit))) if flipped}


@pytest.mark.parametrize(
    ("condition", "values"),
    [
        (expr.bit_xor(C[0], C[1]), {1, 2, 5, 6}),
        (expr.logic_and(C[0], expr.logic_not(C[2])), {1, 3}),
        (expr.logic_or(expr.equal(C, 2), expr.index(C, 2)), {2, 4, 5, 6, 7}),
        (expr.not_equal(C, 5), {0, 1, 2, 3, 4, 6, 7}),
        (expr.less_equal(C, 2), {0, 1, 2}),
        (expr.less(5, C), {6, 7}),
        (expr.equal(expr.bit_not(C), 1), {6}),
        (expr.equal(expr.shift_left(C, 1), 2), {1, 5}),
        (expr.equal(expr.add(C, 3), 1), {6}),
        (expr.lift(False), set()),
    ],
    ids=range(10),
)
def test_expressions(condition, values):
    def add(circuit):
        with circuit.if_test(condition):
            circuit.x(3)

    assert truth_table(add) == values


def test_switch():
    def add(circuit):
        with circuit.switch(C) as case:
            with case(1, 6):
                circuit.x(3)
            with case(0, 2, 3):
                circuit.z(3)
            with case(case.DEFAULT), circuit.if_test((C[0], 0)):
                circuit.x(3)

    assert truth_table(add) == {1, 4, 6}


def test_a_variable_is_refused():
    circuit = QuantumCircuit(1)
    with circuit.if_test(circuit.add_input("flag", expr.lift(True).type)):
        circuit.x(0)
    with pytest.raises(InputError, match="not made of measured bits"):
        from_qiskit(circuit)
