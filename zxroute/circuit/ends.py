"""The unitary stretches at the two ends of a program."""

from dataclasses import replace

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.program import Barrier, Conditional, Measure, Program, Step, qubits_of, walk


def with_measurements_last(program: Program) -> Program:
    """Move to the end each measurement that nothing depends on, and join the gate lists that then meet."""
    used_qubits, used_bits = set[int](), set[int]()
    steps: list[list[Step]] = []  # from the last, with gate lists that meet in one list
    final: list[Step] = []
    for step in reversed(program.steps):
        if isinstance(step, Measure) and step.qubit not in used_qubits and step.bit not in used_bits:
            final.append(step)
            continue
        if isinstance(step, Barrier) and not steps:
            final.append(step)
            continue
        used_qubits.update(qubits_of(step))
        for part in walk([step]):
            used_bits.update(
                part.bits
                if isinstance(part, Conditional)
                else [part.bit]
                if isinstance(part, Measure)
                else []
            )
        if steps and isinstance(step, GateList) and isinstance(steps[-1][0], GateList):
            steps[-1].append(step)
        else:
            steps.append([step])
    joined = (run[0] if len(run) == 1 else concatenate(run[::-1]) for run in reversed(steps))  # type: ignore[arg-type]
    return replace(program, steps=(*joined, *reversed(final)))


def opening_places(program: Program) -> list[int]:
    """Return the places of the first gate lists, with only barriers between them.

    Measurements and resets may come before them, since those leave |0> as it is.
    """
    places: list[int] = []
    for place, step in enumerate(program.steps):
        if isinstance(step, GateList):
            places += [place] * bool(len(step))
        elif isinstance(step, Conditional) or (places and not isinstance(step, Barrier)):
            break
    return places


def closing_places(program: Program) -> list[int]:
    """Return the places of the last gate lists, if only measurements and barriers follow them."""
    places: list[int] = []
    for place, step in reversed(list(enumerate(program.steps))):
        if isinstance(step, GateList):
            places.append(place)
        elif not isinstance(step, Barrier) and (places or not isinstance(step, Measure)):
            break
    return places[::-1]


def final_measurements(program: Program) -> list[Measure]:
    """Return the measurements that only barriers and other measurements follow."""
    found: list[Measure] = []
    for step in reversed(program.steps):
        if not isinstance(step, Measure | Barrier):
            break
        found += [step] if isinstance(step, Measure) else []
    return found[::-1]
