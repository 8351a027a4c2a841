"""CCZ gates. A gate list holds one as the gates of `Builder.ccz`, and a writer may spell it whole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.program import Conditional, Step

CCZ_SIZE = 7  # rotations: one on each parity of its three qubits


class Ccz(GateList):
    """A step that is exactly one CCZ, with its global phase. Only writers are given these."""

    @property
    def qubits(self) -> tuple[int, int, int]:
        (_, second, third), _, (_, first, _) = self.rows[:3].tolist()
        return first, second, third


def _model() -> GateList:
    out = Builder(3)
    out.ccz(0, 1, 2)
    return out.build()


_MODEL = _model()


def split_at_cczs(gates: GateList) -> list[GateList]:
    """Return other gates and a `Ccz` in turn. The list starts and ends with others, which may be none."""
    size, cuts = len(_MODEL), [0]
    phase_at = [0, *np.cumsum(gates.is_rotation).tolist()]
    for start in np.flatnonzero(gates.rows[: max(len(gates) - size + 1, 0), 0] == Kind.CX).tolist():
        rows = gates.rows[start : start + size]
        if (
            start >= cuts[-1]
            and (rows[:, 0] == _MODEL.rows[:, 0]).all()
            and (rows[:, 1:] == np.array([rows[2, 1], rows[0, 1], rows[0, 2]])[_MODEL.rows[:, 1:]]).all()
            and gates.phases[phase_at[start] : phase_at[start] + len(_MODEL.phases)] == _MODEL.phases
        ):
            cuts += start, start + size
    parts = gates.split(np.array(cuts[1:], dtype=np.intp))
    parts[1::2] = (Ccz(part.n_qubits, part.rows, part.phases, _MODEL.global_phase) for part in parts[1::2])
    parts[0] = replace(parts[0], global_phase=gates.global_phase - len(cuts) // 2 * _MODEL.global_phase)
    return parts


def with_whole_cczs(steps: Sequence[Step]) -> Iterator[Step]:
    for step in steps:
        if isinstance(step, GateList):
            yield from split_at_cczs(step)
        elif isinstance(step, Conditional):
            body, otherwise = (tuple(with_whole_cczs(branch)) for branch in (step.body, step.otherwise))
            yield replace(step, body=body, otherwise=otherwise)
        else:
            yield step
