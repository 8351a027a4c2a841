"""Random circuits and devices, with the oddities that people bring."""

import math
from fractions import Fraction

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate, Parameter, ParameterVector, library
from qiskit.circuit.classical import expr
from qiskit.quantum_info import random_unitary

import zxroute

_GATES = library.get_standard_gate_name_mapping()
CLIFFORD = ("h", "s", "sdg", "sx", "sxdg", "x", "y", "z", "cx", "cx", "cx", "cz", "swap")
CLIFFORD_T = (*CLIFFORD, "t", "t", "tdg", "tdg", "ccx", "ccz")
STANDARD = (*(name for name, gate in _GATES.items() if isinstance(gate, Gate)), "cx", "cx", "rz", "rz", "h")
DIAGONAL_OR_LINEAR = ("cx", "cx", "x", "t", "rz", "cp", "rzz", "ccz")


def angle(random, symbols=()):
    """Angles that cancel, nearly cancel, or cancel only for some values are the ones that go wrong."""
    if symbols and random.random() < 0.5:
        a, b = random.choice(symbols), random.choice(symbols)
        return random.choice([a, -a, a + b, 2 * a, a / 2 + math.pi / 4, a * b, a.sin(), abs(a), -a.abs()])
    exact = math.pi * Fraction(random.randint(-8, 8), random.choice([1, 2, 4, 4, 8, 3]))
    return random.choice([exact, exact, exact + 1e-5, random.uniform(-7, 7), random.choice([0.3, -0.3])])


def add_gate(random, circuit, names, symbols=()):
    gate = _GATES[random.choice(names)]
    if gate.num_qubits <= circuit.num_qubits:
        made = gate.base_class(*(angle(random, symbols) for _ in gate.params))
        circuit.append(made, random.sample(range(circuit.num_qubits), gate.num_qubits))


def unitary_circuit(random, n_qubits, names=STANDARD, most_gates=10):
    circuit = QuantumCircuit(n_qubits)
    for _ in range(random.randint(0, most_gates)):
        add_gate(random, circuit, names)
    return circuit


def toffolis(random, n_qubits):
    """Return a circuit that computes, does something, and uncomputes, as arithmetic does."""
    names = ("ccx", "ccx", "ccx", "ccz", "cx", "x")
    outer = unitary_circuit(random, n_qubits, names, most_gates=4)
    inner = unitary_circuit(random, n_qubits, (*names, "t", "h", "rz"), most_gates=3)
    return outer.compose(inner).compose(outer.inverse())


def _odd_gate(random, n_qubits):
    width = random.randint(1, min(n_qubits, 2))
    own = unitary_circuit(random, width, most_gates=3).to_gate()
    own.name = random.choice(["own", "swap", "permutation", "clifford", "measure", "unitary"])
    makers = [
        lambda: own,
        lambda: library.UnitaryGate(random_unitary(2**width, seed=random.randrange(1 << 30))),
        lambda: library.PermutationGate(random.sample(range(n_qubits), n_qubits)),
        lambda: library.RYGate(angle(random)).control(1, ctrl_state=0, annotated=random.random() < 0.5),
        lambda: library.MCXGate(max(min(n_qubits - 1, 3), 1), ctrl_state=0),
        lambda: library.PauliGate("".join(random.choices("IXYZ", k=width))),
    ]
    return random.choice(makers)()


def program(random, n_qubits):
    """Return a circuit that may have symbols, odd gates, measurements, resets, barriers and conditions."""
    names = random.choice([STANDARD, STANDARD, CLIFFORD_T])
    symbols = random.choice([[], [], [Parameter("b"), Parameter("a")], list(ParameterVector("v", 11))[9:]])
    bits = ClassicalRegister(2, "c")
    n_left = random.choice([0, 0, 2, 4])  # of the operations that are not gates
    circuit = QuantumCircuit(QuantumRegister(n_qubits, "q"), *[bits] * bool(n_left))
    circuit.global_phase = random.choice([0, angle(random, symbols)])
    for _ in range(random.randint(0, 10)):
        draw = random.random()
        if draw < 0.4 and n_left:
            _add_dynamic(random, circuit, lambda: add_gate(random, circuit, names, symbols))
            n_left -= 1
        elif draw > 0.95 and (gate := _odd_gate(random, n_qubits)).num_qubits <= n_qubits:
            circuit.append(gate, random.sample(range(n_qubits), gate.num_qubits))
        else:
            add_gate(random, circuit, names, symbols)
    return circuit


def _add_dynamic(random, circuit, add_gate):
    (bits,), qubit = circuit.cregs, random.randrange(circuit.num_qubits)
    match random.choice(["measure", "measure", "measure", "reset", "barrier", "if", "if", "else"]):
        case "measure":
            circuit.measure(qubit, random.choice(bits))
        case "reset":
            circuit.reset(qubit)
        case "barrier":
            circuit.barrier(random.sample(range(circuit.num_qubits), qubit + 1))
        case kind:
            tests = [(bits, random.randrange(4)), (bits[0], 1), (bits[1], 0), expr.logic_or(*bits)]
            with circuit.if_test(random.choice(tests)) as otherwise:
                add_gate()
                random.choice([add_gate, add_gate, lambda: circuit.measure(qubit, random.choice(bits))])()
            if kind == "else":
                with otherwise:
                    add_gate()


def device(random, n_qubits, *, is_whole=False):
    """Return a device that has `n_qubits` connected ones. Unless `is_whole`, it may have dead ones too."""
    n_alive = n_qubits + random.choice([0, 0, 1, 2])
    n_dead = 0 if is_whole else random.choice([0, 0, 0, 1])
    order = random.sample(range(n_alive + n_dead), n_alive + n_dead)
    tree = [(order[random.randrange(max(new - 3, 0), new)], order[new]) for new in range(1, len(order))]
    more = [tuple(random.sample(order, 2)) for _ in range(random.choice([0, 1, 4]) * (len(order) > 1))]
    errors = {}
    if random.random() < 0.3:
        errors = {edge: random.choice([0.001, 0.01, 0.3, 0, math.nan]) for edge in tree + more}
        spare = [edge for edge in more if edge not in tree and edge[::-1] not in tree]
        errors |= {pair: 1 for edge in spare[:1] for pair in (edge, edge[::-1])}
    errors |= {(qubit,): 1 for qubit in order[n_alive:]}
    gates = random.sample(["cx", "cz", "ecr", "rzz", "rxx", "iswap"], random.choice([0, 0, 0, 1, 2]))
    return zxroute.Device(
        tree + more, n_qubits=len(order), directed=random.random() < 0.3, errors=errors, gates=gates
    )
