"""One kind of case for each public function. Each draws an input, judges the result and gives its verdict."""

import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import pyzx
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import random_unitary
from qiskit.transpiler import CouplingMap
from scipy.linalg import block_diag

import zxroute
from fuzz import inputs, judges
from fuzz.judges import require

_MOST_BITS = 7  # The judge follows every outcome.


@cache
def _strategies(function):
    """A function lists its strategies when it is given an unknown one, so new ones are fuzzed unasked."""
    name = function.__name__.removeprefix("synthesize_")
    given = {"state": [1, 0], "diagonal": [1, 1], "multiplexer": [0.1], "cnots": [[1]], "gauss": [[1]]}
    given |= {"unitary": np.eye(2), "isometry": np.eye(2)}
    arguments = [given.get(name, QuantumCircuit(1)), "line:1"][: 1 if name == "reduce_t_count" else 2]
    try:
        function(*arguments, strategy="")
    except zxroute.InputError as error:
        return str(error).partition("Choose one of: ")[2].rstrip(".").split(", ")
    raise AssertionError(f"{function.__name__} took an empty strategy")


def _options(random, function=None):
    options = {"effort": 0, "seed": random.randrange(100)}
    if random.random() < 0.002:
        options["effort"] = 1
    if function is not None:
        options["strategy"] = random.choice(["auto", *_strategies(function)])
    return options


def _judged(random, result, source, *, keeps_phase=False):
    found = result.to_qiskit()
    judges.check_fits(found, result.device)
    layouts = result.initial_layout, result.final_layout
    judges.check_acts_as(random, found, source, *layouts, keeps_phase=keeps_phase)
    if result.device.gates:
        judges.check_acts_as(random, result.to_qiskit(native=True), source, *layouts, keeps_phase=keeps_phase)
    return result.verdict


def route(random):
    n_qubits = random.randint(1, 4)
    source, device = inputs.program(random, n_qubits), inputs.device(random, n_qubits)
    options = _options(random, zxroute.route)
    has_rates = any(len(key) == 2 and rate < 1 for key, rate in device.errors.items())
    options["objective"] = random.choice(["count", "count", "depth", "t-count", *["error"] * has_rates])
    options["restore_layout"] = random.random() < 0.3
    if random.random() < 0.3:
        alive = [qubit for qubit in range(device.n_qubits) if device.errors.get((qubit,)) != 1]
        options["initial_layout"] = random.sample(alive, n_qubits)
    result = zxroute.route(source, device, **options)
    asked = options.get("initial_layout", [])
    require(list(result.initial_layout[: len(asked)]) == asked, "it starts elsewhere")
    require(
        not options["restore_layout"] or result.initial_layout == result.final_layout, "it ends elsewhere"
    )
    return _judged(random, result, source, keeps_phase=True)


def route_wide_clifford(random):
    n_qubits = random.choice([6, 9, 14, 20, 63, 65])
    source = inputs.unitary_circuit(random, n_qubits, inputs.CLIFFORD, most_gates=20)
    result = zxroute.route(source, device := inputs.device(random, n_qubits), **_options(random))
    judges.check_fits(found := result.to_qiskit(), device)
    judges.check_clifford(found, source, result.initial_layout, result.final_layout)
    return result.verdict


def route_files(random):
    n_qubits = random.randint(1, 4)
    source = inputs.unitary_circuit(random, n_qubits, (*inputs.CLIFFORD_T, "rz", "cp", "rxx", "ry"))
    device, version = inputs.device(random, n_qubits), random.choice([qasm2, qasm2, qasm3])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.qasm").write_text(version.dumps(source))
        (row,) = zxroute.route_files(Path(folder, "in.qasm"), device, Path(folder, "out"), **_options(random))
        require(row["status"] == "done", row["error"])
        judges.check_fits(qasm2.load(row["output"]), device)
        verdict = zxroute.verify(Path(folder, "in.qasm"), row["output"])
    require(verdict.status != "different", "the file differs")
    return verdict


def optimize(random):
    source = inputs.program(random, random.randint(1, 5))
    result = zxroute.optimize(source, objective=random.choice(["count", "depth"]), **_options(random))
    judges.check_acts_as(random, result.to_qiskit(), source, keeps_phase=True)
    return result.verdict


def reduce_t_count(random):
    n_qubits, options = random.randint(1, 5), _options(random, zxroute.reduce_t_count)
    draw = random.choice(
        [inputs.program, partial(inputs.unitary_circuit, names=inputs.CLIFFORD_T), inputs.toffolis]
    )
    source, objective = (
        draw(random, n_qubits),
        random.choice(["t-count", "t-count", "t-depth", "toffoli-count"]),
    )
    ancillas, zeros = random.choice([0, 0, 1, 2, 3]), random.sample(range(n_qubits), random.choice([0, 0, 1]))
    options |= {"temporary_ands": ancillas > 0 and objective == "t-count" and random.random() < 0.5}
    if options["strategy"] == "ctc":
        objective, options["temporary_ands"] = "t-depth", False
    result = zxroute.reduce_t_count(
        source, ancillas=ancillas, objective=objective, initially_zero=zeros, **options
    )
    found = result.to_qiskit()
    require(result.ancillas <= ancillas, "it has too many ancillas")
    if found.num_clbits <= _MOST_BITS:
        judges.check_acts_as(random, found, source, n_ancillas=result.ancillas, zeros=zeros, keeps_phase=True)
    again = zxroute.verify(source, result, initially_zero=zeros)
    require(again.status != "different", "verify calls the result different")
    return result.verdict and again


def diagram(random):
    n_qubits, names = random.randint(1, 4), ("h", "s", "t", "tdg", "x", "cx", "cx", "cz", "ccx")
    source, device = (
        inputs.unitary_circuit(random, n_qubits, names),
        inputs.device(random, n_qubits, is_whole=True),
    )
    graph = pyzx.Circuit.from_qasm(qasm2.dumps(source)).to_basic_gates().to_graph()
    if random.random() < 0.7:
        pyzx.full_reduce(graph)
    options = _options(random, zxroute.route)
    if random.random() < 0.5:
        return _judged(random, zxroute.route(graph, device, **options), source)
    text = zxroute.extract_circuit(graph, arch=device, **options).to_basic_gates().to_qasm()
    found = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    judges.check_fits(found, device)
    judges.check_acts_as(random, found, source)
    return None


def verify(random):
    """A circuit against itself with a gate put in, which may or may not change it."""
    source = inputs.program(random, random.randint(1, 4))
    other, cut = source.copy_empty_like(), random.randint(0, len(source))
    for item in source.data[:cut]:
        other.append(item)
    for _ in range(random.choice([0, 1, 2])):
        inputs.add_gate(random, other, random.choice([inputs.STANDARD, ("z",)]), list(source.parameters))
    for item in source.data[cut:]:
        other.append(item)
    verdict = zxroute.verify(source, other)
    try:
        for _ in range(1 if verdict else 12):  # Some differences show only for some values of the symbols.
            judges.check_acts_as(random, other, source)
    except judges.Wrong:
        require(not verdict, "different circuits were called equal")
    else:
        # A measurement whose result is overwritten still counts as a difference.
        require(verdict.status != "different" or source.num_clbits, "equal circuits were called different")
    return verdict


def plugins(random):
    n_qubits = random.randint(2, 4)
    source, device = inputs.unitary_circuit(random, n_qubits), inputs.device(random, n_qubits, is_whole=True)
    stages = random.choice([["layout"], ["routing"], ["layout", "routing"], ["optimization"]])
    source.metadata = {"zxroute": {"effort": 0}}
    found = transpile(
        source,
        coupling_map=CouplingMap([pair for edge in device.edges for pair in (edge, edge[::-1])]),
        basis_gates=["cx", "u"],
        optimization_level=random.randint(0, 1),
        seed_transpiler=0,
        qubits_initially_zero=False,
        **{f"{stage}_method": "zxroute" for stage in stages},
    )
    initial = found.layout.initial_index_layout()
    moves = found.layout.routing_permutation()
    judges.check_fits(found, zxroute.Device(device.edges))
    judges.check_acts_as(random, found, source, initial, [moves[at] for at in initial], keeps_phase=True)


def clifford(random):
    n_qubits, function = (
        random.randint(1, 6),
        random.choice([zxroute.synthesize_clifford, zxroute.synthesize_cnots]),
    )
    is_linear = function is zxroute.synthesize_cnots
    source = inputs.unitary_circuit(
        random, n_qubits, ("cx",) if is_linear else inputs.CLIFFORD, most_gates=20
    )
    device, options = inputs.device(random, n_qubits, is_whole=True), _options(random, function)
    options |= {"permute": random.random() < 0.3, "place": random.random() < 0.2}
    result = function(LinearFunction(source).linear.astype(int) if is_linear else source, device, **options)
    judges.check_fits(found := result.to_qiskit(), device)
    judges.check_clifford(found, source, result.initial_layout, result.final_layout)
    return result.verdict


def cnots_with_ancillas(random):
    source = inputs.unitary_circuit(random, 2, ("cx",))
    matrix = LinearFunction(source).linear.astype(int)
    result = zxroute.synthesize_cnots_with_ancillas(matrix, random.choice(["grid:2x3", "grid:3x3"]))
    columns = np.zeros((4, 4))
    for value in range(4):
        columns[(matrix @ [value & 1, value >> 1] % 2) @ [1, 2], value] = 1
    judges.check_fits(result.to_qiskit(), result.device)
    judges.check_columns(result, columns)
    return result.verdict


class _Additions(list):
    def row_add(self, control, target):
        self.append((control, target))


def gauss(random):
    n_rows, n_columns = random.randint(1, 8), random.choice([1, 3, 8, 65])
    tree = [(random.randrange(row), row) for row in range(1, n_rows)]
    rows = np.array([[random.random() < 0.4 for _ in range(n_columns)] for _ in range(n_rows)], dtype=int)
    matrix, additions = pyzx.Mat2(rows.tolist()), _Additions()
    options = {"strategy": random.choice(_strategies(zxroute.gauss)), "full_reduce": random.random() < 0.5}
    rank = zxroute.gauss(matrix, zxroute.Device(tree, n_qubits=n_rows), x=additions, **options)
    require(rank == pyzx.Mat2(rows.tolist()).rank(), "the rank differs")
    for control, target in additions:
        require((min(control, target), max(control, target)) in tree, "an addition is not on an edge")
        rows[target] ^= rows[control]
    leaders = rows[:rank].argmax(axis=1)
    require(rows.tolist() == np.array(matrix.data).tolist(), "the additions give another matrix")
    require(not rows[rank:].any() and (np.diff(leaders) > 0).all(), "it is not in echelon form")


def phase_polynomial(random):
    n_qubits, function = random.randint(1, 4), zxroute.synthesize_phase_polynomial
    source = inputs.unitary_circuit(random, n_qubits, inputs.DIAGONAL_OR_LINEAR)
    device = inputs.device(random, n_qubits, is_whole=True)
    result = function(source, device, place=random.random() < 0.3, **_options(random, function))
    return _judged(random, result, source)


def matrix(random):
    size = 2 ** random.choice([1, 2, 2, 3])
    general = random_unitary(size, seed=random.randrange(1 << 30)).data
    phases = np.exp(1j * np.array([inputs.angle(random) for _ in range(size)]))
    shuffled = np.diag(phases)[random.sample(range(size), size)]  # Degenerate blocks are the hard ones.
    unitary = random.choice([general, shuffled])
    blocks = [random_unitary(2, seed=random.randrange(3)).data for _ in range(size // 2)]
    narrow = unitary[:, : random.choice([1, 2, size // 2])]
    function, given, columns = random.choice(
        [
            (zxroute.synthesize_unitary, unitary, unitary),
            (zxroute.synthesize_isometry, narrow, narrow),
            (zxroute.synthesize_state, unitary[:, 0], unitary[:, :1]),
            (zxroute.synthesize_diagonal, phases, np.diag(phases)),
            (zxroute.synthesize_multiplexer, blocks, block_diag(*blocks)),
        ]
    )
    device = inputs.device(random, size.bit_length() - 1)
    result = function(given, device, endian="little", **_options(random, function))
    judges.check_fits(result.to_qiskit(), device)
    judges.check_columns(result, columns)
    return result.verdict


# How often each kind is drawn.
KINDS = {
    route: 30,
    route_wide_clifford: 1,
    route_files: 1,
    optimize: 6,
    reduce_t_count: 12,
    diagram: 6,
    verify: 16,
    plugins: 2,
    clifford: 8,
    cnots_with_ancillas: 1,
    gauss: 5,
    phase_polynomial: 7,
    matrix: 5,
}
