"""From a skeleton back to gates, with the signs that make it equal to its source."""

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.pauli.lowering import lowered
from zxroute.pauli.skeleton import X, Z, is_rotation
from zxroute.pauli.tableau import rotation_form
from zxroute.runtime.arrays import Ints

_PAULI_GATES = np.array([-1, Kind.X, Kind.Z, Kind.Y], dtype=np.int32)


def realize(skeleton: Ints, source: GateList, initial: Ints, final: Ints) -> GateList:
    """Return gates with the given skeleton that do what `source` does, between two layouts.

    If `source` rotates only about Z then so does the result: Clifford+T stays Clifford+T.
    """
    n_qubits = len(initial)
    only_z = bool((source.rows[source.is_rotation, 0] == Kind.RZ).all())
    rows = lowered(skeleton, n_qubits, only_z)
    order = skeleton[is_rotation(skeleton), 3]
    phases = [source.phases[index] for index in order.tolist()]
    # The two circuits have the same axes and the same frame, but for signs.
    ours = rotation_form(GateList(n_qubits, rows, tuple(phases)))
    theirs = rotation_form(source.moved(initial, n_qubits))
    for index in np.flatnonzero(ours.axes.power != theirs.axes.power[order]).tolist():
        phases[index] = -phases[index]
    wrong = ours.frame.power.reshape(-1, 2)[final] != theirs.frame.power.reshape(-1, 2)[initial]
    mends = _PAULI_GATES[Z * wrong[:, 0] + X * wrong[:, 1]]
    paulis = np.column_stack([mends, final, final])[mends >= 0]
    return GateList(n_qubits, np.concatenate([rows, paulis]), tuple(phases))
