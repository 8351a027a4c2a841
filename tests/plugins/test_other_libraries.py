"""The Cirq transformer, the pytket pass and the PennyLane transform."""

from functools import partial

import numpy as np
import pytest
from oracles import same_up_to_phase

import zxroute

pytestmark = pytest.mark.slow


def test_cirq_router_gives_the_maps_of_route_cqc():
    cirq = pytest.importorskip("cirq")
    device, qubits = cirq.testing.construct_grid_device(2, 3), cirq.NamedQubit.range(5, prefix="a")
    source = cirq.testing.random_circuit(qubits, 12, 0.9, random_state=0) + cirq.Circuit(
        cirq.CCX(*qubits[::2])
    )
    routed, initial_map, swap_map = zxroute.CirqRouter(device, effort=0).route_circuit(source)
    device.validate_circuit(routed)
    idle = cirq.Circuit(cirq.I.on_each(swap_map))
    expected = source.transform_qubits(initial_map) + idle
    cirq.testing.assert_circuits_have_same_unitary_given_final_permutation(routed + idle, expected, swap_map)


def test_cirq_router_with_a_mapper_and_a_context():
    cirq = pytest.importorskip("cirq")
    (a, b), context = cirq.LineQubit.range(2), cirq.TransformerContext(logger=cirq.TransformerLogger())
    wanted = {a: cirq.GridQubit(5, 5), b: cirq.GridQubit(5, 6)}
    mapper, source = (
        cirq.HardCodedInitialMapper(wanted),
        cirq.Circuit(cirq.CZ(a, b), cirq.measure(b, a, key="m")),
    )
    routed = zxroute.CirqRouter("willow", effort=0)(source, context=context, initial_mapper=mapper)
    assert cirq.measure(wanted[b], wanted[a], key="m") in routed.all_operations()
    assert not any(len(each.qubits) > 1 for each in zxroute.CirqRouter()(source[:1] * 2).all_operations())


def test_pytket_pass_updates_the_maps():
    pytket = pytest.importorskip("pytket")
    from pytket.architecture import Architecture
    from pytket.passes import RemoveRedundancies, SequencePass
    from pytket.predicates import CompilationUnit, ConnectivityPredicate

    source = pytket.Circuit(4, name="job").H(0).CCX(0, 3, 1).Ry(0.3, 2).CX(2, 0).SWAP(1, 2).CRz(0.4, 3, 2)
    architecture, unit = Architecture([(7, 2), (2, 4), (4, 1)]), CompilationUnit(source)
    SequencePass([zxroute.pytket_pass(architecture, effort=0), RemoveRedundancies()]).apply(unit)
    assert ConnectivityPredicate(architecture).verify(unit.circuit)
    starts, ends = (
        [unit.circuit.qubits.index(m[q]) for q in source.qubits] for m in (unit.initial_map, unit.final_map)
    )
    found = unit.circuit.get_unitary().reshape((2,) * 8).transpose([*ends, *(4 + start for start in starts)])
    assert same_up_to_phase(found.reshape(16, 16), source.get_unitary())
    assert unit.circuit.name == "job"


@pytest.mark.parametrize("arch", [None, "line:5", [("a", "x"), ("x", 2), (2, 0), (0, "y")]], ids=str)
def test_pennylane_values_and_gradients(arch):
    qml = pytest.importorskip("pennylane")

    @qml.qnode(qml.device("default.qubit"))
    def source(angles):
        qml.RY(angles[0], "a"), qml.Hadamard(0), qml.Rot(*angles, 2)
        qml.Toffoli(["a", 0, 3])
        qml.SingleExcitation(angles[1] * angles[2], [2, 3])
        qml.IsingZZ(angles[2], ["a", 2]), qml.RX(angles[0], 2), qml.RX(0.4, 2)
        return qml.expval(qml.X("a") @ qml.Z(2) + 2 * qml.Z(3))

    compiled = partial(zxroute.pennylane_transform, arch=arch, effort=0)(source)
    angles = qml.numpy.array([0.3, -0.7, 1.1], requires_grad=True)
    assert np.allclose(compiled(angles), source(angles))
    assert np.allclose(qml.grad(compiled)(angles), qml.grad(source)(angles))
    if arch == "line:5":
        tape = qml.workflow.construct_tape(compiled)(angles)
        assert all(max(each.wires) - min(each.wires) <= 1 for each in tape.operations if each.wires)


def test_pennylane_measurements_of_every_kind():
    qml = pytest.importorskip("pennylane")

    def whole():
        qml.RY(0.7, 2), qml.CNOT([2, 0]), qml.CRX(0.4, [0, 1])
        return qml.state()

    def midway():
        qml.RY(0.7, 2), qml.RY(1.2, 1), qml.Toffoli([2, 1, 0])
        first, second = qml.measure(2, reset=True), qml.measure(1)
        qml.cond(first + second == 1, qml.CRY)(0.9, [1, 0])
        return qml.probs([0, 2]), qml.expval(first), qml.probs(op=[second, first])

    for function in (whole, midway):
        source = qml.QNode(function, qml.device("default.qubit"), mcm_method="deferred")
        found = zxroute.pennylane_transform(source, "line:3", effort=0)()
        assert np.allclose(np.hstack(found), np.hstack(source()))
