"""The counts and depths by which circuits are reported and compared."""

import math
from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, Kind, concatenate
from zxroute.circuit.phase import eighth_turns
from zxroute.circuit.program import Measure, Program, walk
from zxroute.device.model import Device
from zxroute.device.noise import edge_errors
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.jit import kernel


class Metrics(NamedTuple):
    """Gates under a condition count as if they all ran."""

    two_qubit_count: int
    two_qubit_depth: int
    t_count: int  # rotations by an odd multiple of π/4
    t_depth: int
    other_rotations: int  # those that are neither Clifford nor T


def metrics_of(program: Program) -> Metrics:
    segments = [step for step in walk(program.steps) if isinstance(step, GateList)]
    gates = concatenate([GateList.empty(program.n_qubits), *segments])
    eighths = [eighth_turns(phase) for phase in gates.phases]
    is_t = np.zeros(len(gates), dtype=np.bool_)
    is_t[gates.is_rotation] = [count is not None and count % 2 == 1 for count in eighths]
    return Metrics(
        two_qubit_count=two_qubit_count(gates),
        two_qubit_depth=two_qubit_depth(gates),
        t_count=int(is_t.sum()),
        t_depth=counted_depth(gates.rows, is_t, gates.n_qubits),
        other_rotations=eighths.count(None),
    )


def success_probability(program: Program, device: Device) -> float:
    """Multiply the chances of the two-qubit gates and measurements. An edge with no rate has the median."""
    on_edge = dict(zip(device.edges, edge_errors(device).tolist(), strict=True))
    chance = 1.0
    for step in walk(program.steps):
        if isinstance(step, GateList):
            chance *= math.prod(1 - on_edge[min(pair), max(pair)] for pair in step.pairs.tolist())
        elif isinstance(step, Measure):
            chance *= 1 - device.errors.get((step.qubit,), 0.0)
    return chance


def two_qubit_count(gates: GateList) -> int:
    return int(np.count_nonzero(gates.rows[:, 0] >= Kind.CX))


def two_qubit_depth(gates: GateList) -> int:
    return counted_depth(gates.rows, gates.rows[:, 0] >= Kind.CX, gates.n_qubits)


@kernel
def counted_depth(rows: Ints, counted: Flags, n_qubits: int) -> int:
    """Return the most `counted` gates on any path through the circuit."""
    level = np.zeros(n_qubits, dtype=np.int32)
    deepest = 0
    for index in range(len(rows)):
        control, target = rows[index, 1], rows[index, 2]
        reached = max(level[control], level[target]) + counted[index]
        level[control] = level[target] = reached
        deepest = max(deepest, reached)
    return deepest
