"""Qiskit's SABRE, as one candidate of the portfolio."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import RZGate, RZZGate
from qiskit.converters import circuit_to_dag
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import SabreLayout, SabreSwap

from zxroute.circuit.layout import Layout
from zxroute.device.model import Device
from zxroute.pauli.skeleton import SWAP, moved
from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Pool
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.forks import serial_qiskit
from zxroute.search.solver import Route

_REACH = 1.25  # If the swap search is further behind, so will this be.


def candidates(job: Job, pool: Pool) -> Iterator[Candidate]:
    if (pool.entries and not job.plan.n_sabre_trials) or pool.is_behind("swaps", _REACH):
        return
    job, variant, budget = job.compact, job.variants[-1], job.options.budget
    initial = None if job.initial is None else job.starting_layout(variant)
    skeleton = variant.skeleton if initial is None else moved(variant.skeleton, initial[:])
    trial = partial(
        sabre_route, skeleton, job.device, initial is None, max(job.plan.n_sabre_trials, 1), budget.seed
    )
    for route in budget.run("routing", [trial], essential=not pool.entries):
        if initial is not None:
            route = Route(route.skeleton, initial, Layout(route.final[initial]))
        yield job.candidate(variant, route)


def sabre_route(
    skeleton: Ints, device: Device, may_place: bool, n_trials: int, seed: int, stop: Flags
) -> Route:
    """Insert swaps into `skeleton`. The numbers of trials are given, so the cores do not matter.

    Qiskit cannot be told to `stop`, but so few trials are quick.
    """
    rows = skeleton.tolist()
    # SABRE sees only which qubits meet. Each gate's angle says which row it stands for.
    circuit = QuantumCircuit(device.n_qubits)
    qubits = circuit.qubits
    for row, (first, second, _, _) in enumerate(rows):
        if first == second:
            circuit._append(CircuitInstruction(RZGate(row), (qubits[first],)))
        else:
            circuit._append(CircuitInstruction(RZZGate(row), (qubits[first], qubits[second])))
    couplings = CouplingMap([*device.edges, *(edge[::-1] for edge in device.edges)])
    if may_place:
        router = SabreLayout(
            couplings, seed=seed, max_iterations=3, swap_trials=n_trials, layout_trials=n_trials
        )
    else:
        router = SabreSwap(couplings, "decay", seed=seed, trials=n_trials)
    with serial_qiskit():
        dag = router.run(circuit_to_dag(circuit, copy_operations=False))
    layout = router.property_set["layout"]
    initial = np.array(
        [layout[qubit] for qubit in qubits] if may_place else range(len(qubits)), dtype=np.int32
    )
    place_of = {qubit: place for place, qubit in enumerate(dag.qubits)}
    logical, routed = np.argsort(initial).tolist(), []
    for node in dag.op_nodes():
        first, second = place_of[node.qargs[0]], place_of[node.qargs[-1]]
        if node.name == "swap":
            logical[first], logical[second] = logical[second], logical[first]
            routed += [(first, second, *axes) for axes in SWAP]
        else:
            _, _, axis, other = rows[int(node.params[0])]
            routed.append((first, second, axis, other))
    return Route(
        np.array(routed, dtype=np.int32).reshape(-1, 4), Layout(initial), Layout(np.argsort(logical))
    )
