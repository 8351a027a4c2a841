"""Obeying one-way couplers, by turning gates round with Hadamards."""

from dataclasses import replace

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.program import Conditional, Program, Step
from zxroute.device.model import Device


def oriented(program: Program, device: Device) -> Program:
    """Return the same operator, global phase included, with only forward CNOTs on one-way edges."""
    if not device.one_way:
        return program
    return replace(program, steps=_oriented_steps(program.steps, device.one_way))


def _oriented_steps(steps: tuple[Step, ...], one_way: frozenset[tuple[int, int]]) -> tuple[Step, ...]:
    turned: list[Step] = []
    for step in steps:
        if isinstance(step, Conditional):
            step = replace(
                step,
                body=_oriented_steps(step.body, one_way),
                otherwise=_oriented_steps(step.otherwise, one_way),
            )
        turned.append(_oriented_gates(step, one_way) if isinstance(step, GateList) else step)
    return tuple(turned)


def _oriented_gates(gates: GateList, one_way: frozenset[tuple[int, int]]) -> GateList:
    rows: list[tuple[int, int, int]] = []
    owes = [False] * gates.n_qubits  # a Hadamard, held back in case the next gate brings another

    def add(kind: int, control: int, target: int, between: tuple[int, ...] = ()) -> None:
        for qubit in {control, target}:
            if owes[qubit] != (qubit in between):
                rows.append((Kind.H, qubit, qubit))
            owes[qubit] = qubit in between
        rows.append((kind, control, target))

    for kind, control, target in gates.rows.tolist():
        if kind == Kind.H:
            owes[target] = not owes[target]
        elif (target, control) in one_way:
            add(Kind.CX, target, control, (control, target) if kind == Kind.CX else (control,))
        elif kind == Kind.CZ and (control, target) in one_way:
            add(Kind.CX, control, target, (target,))
        else:
            add(kind, control, target)
    rows += [(Kind.H, qubit, qubit) for qubit in np.flatnonzero(owes).tolist()]
    return replace(gates, rows=np.array(rows, dtype=np.int32).reshape(-1, 3))
