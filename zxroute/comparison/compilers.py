"""Running each compiler on the same circuit and couplers.

All may choose their layout and end on a permutation, none may assume that a qubit starts in 0, and each
result is counted in CNOTs and one-qubit gates.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler import CouplingMap

import zxroute
from zxroute.circuit.metrics import metrics_of
from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import to_qiskit
from zxroute.device.model import Device
from zxroute.io.sources import as_program


class Run(NamedTuple):
    """What one compiler made. If it failed, it has an `error` and no figures."""

    compiler: str
    two_qubit_count: int | None = None
    two_qubit_depth: int | None = None
    seconds: float | None = None
    error: str | None = None


def compared(path: Path, device: Device, options: dict[str, Any]) -> Iterator[Run]:
    """Yield a run of zxroute with `options`, of Qiskit, and of TKET if it is installed."""
    program = as_program(path)
    circuit = _as_qiskit_reads(path, program)
    yield _timed("zxroute", partial(zxroute.route, **options), program, device)
    peers: dict[str, Callable[[Any, Device], Any]] = {
        "Qiskit": partial(_by_qiskit, seed=options["seed"]),
        "TKET": _by_tket,
    }
    for name, compiler in peers.items():
        if name != "TKET" or find_spec("pytket"):
            try:
                yield _timed(name, compiler, circuit, device)
            except Exception as error:  # One compiler's failure is part of the comparison.
                yield Run(name, error=str(error).partition("\n")[0][:200] or type(error).__name__)


def _as_qiskit_reads(path: Path, program: Program) -> QuantumCircuit:
    """Give the peers the file's own gates where Qiskit reads it to the same circuit."""
    try:
        own = qasm2.load(
            path,
            include_path=(),
            custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS,
            include_input_directory=None,
        )
        if zxroute.verify(own, program, method="merging"):
            return own
    except (qasm2.QASM2Error, zxroute.InputError):
        pass
    return to_qiskit(program)


def _timed(name: str, compiler: Callable[[Any, Device], Any], source: Any, device: Device) -> Run:
    """A small job first loads the compiler's libraries and kernels, so that the time is the work's alone."""
    sample = QuantumCircuit(4)
    for qubit in range(4):
        sample.ccx(qubit, qubit - 1, qubit - 2)
        sample.cry(0.1, qubit, qubit - 2)
    line = [(0, 1), (1, 2), (2, 3)]
    compiler(sample, Device(line, errors=dict.fromkeys(line, 0.01) if device.errors else None))
    start = time.perf_counter()
    result = compiler(source, device)
    seconds = time.perf_counter() - start
    if hasattr(result, "depth_2q"):  # Converting would write out the permutation on which it may end.
        gates = [command for command in result.get_commands() if command.op.type.name != "Barrier"]
        return Run(name, sum(len(command.qubits) == 2 for command in gates), result.depth_2q(), seconds)
    metrics = metrics_of(as_program(result))
    return Run(name, metrics.two_qubit_count, metrics.two_qubit_depth, seconds)


def _by_qiskit(circuit: QuantumCircuit, device: Device, seed: int) -> QuantumCircuit:
    coupling = CouplingMap()
    for qubit in range(device.n_qubits):
        coupling.add_physical_qubit(qubit)
    for edge in device.edges:
        coupling.add_edge(*edge)
    coupling.make_symmetric()  # Turning a CNOT round changes no figure.
    return transpile(
        circuit,
        coupling_map=coupling,
        basis_gates=["u", "cx", "if_else", "while_loop"],
        optimization_level=3,
        qubits_initially_zero=False,
        seed_transpiler=seed,
    )


def _by_tket(circuit: QuantumCircuit, device: Device) -> Any:
    """Its full peephole optimisation, its default mapping, and the clean-up that keeps to the device."""
    from pytket import OpType, passes
    from pytket.architecture import Architecture

    from zxroute.convert.libraries import pytket_qubits
    from zxroute.convert.pytket_circuits import GATE_NAMES, to_pytket

    plain = transpile(
        circuit, basis_gates=[*GATE_NAMES, "if_else"], optimization_level=0, qubits_initially_zero=False
    )
    working = to_pytket(plain, pytket_qubits((), plain.num_qubits, are_nodes=False))
    architecture = Architecture(list(device.edges))
    for step in (
        passes.FullPeepholeOptimise(),
        passes.DefaultMappingPass(architecture, delay_measures=False),
        passes.DecomposeSwapsToCXs(architecture),
        passes.KAKDecomposition(allow_swaps=False),
        passes.CliffordSimp(allow_swaps=False),
        passes.SynthesiseTket(),
        passes.AutoRebase({OpType.CX, OpType.TK1}),
    ):
        step.apply(working)
    return working
