"""Clifford gates before final measurements only have to bring each measured Pauli onto a qubit of its own."""

from functools import partial

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel
from zxroute.gf2.matrix import pack
from zxroute.passes.finishing import finished
from zxroute.passes.known_end import pulled_back
from zxroute.pauli.realize import realize
from zxroute.pauli.skeleton import X, Y, Z, is_gate
from zxroute.pauli.sums import Letters, letters_of, z_on
from zxroute.runtime.arrays import Flags, Ints
from zxroute.runtime.budget import Budget
from zxroute.search.beam import LOOKAHEAD
from zxroute.search.config import Closing, SearchConfig
from zxroute.search.solver import Solver
from zxroute.search.stream import RotationStream

_WIDTHS = (2, 16, 64, 256)  # by effort
_WORK_PER_GATE = 1e5  # for each state of the width
_TO_Z = {X: Kind.H, Y: Kind.SX}


def readout(
    cliffords: GateList, measured: Ints, model: CostModel, budget: Budget
) -> tuple[GateList, Ints] | None:
    """Return other gates, and the qubits to measure after them for the same outcomes, if the search ends."""
    n_qubits, width = cliffords.n_qubits, _WIDTHS[budget.effort]
    seen = pulled_back(z_on(measured, n_qubits), cliffords)
    most_work = _WORK_PER_GATE * width * len(cliffords.pairs)
    found = budget.run("closing", [partial(_descend, letters_of(seen, n_qubits)[0], model, width, most_work)])
    if not found:
        return None
    in_place, out = np.arange(n_qubits, dtype=np.int32), Builder(n_qubits)
    out.extend(realize(finished(found[0], n_qubits), GateList.empty(n_qubits), in_place, in_place))
    letters, is_negative = letters_of(pulled_back(seen, out.build().inverse()), n_qubits)
    places = letters.argmax(axis=1).astype(np.int32)
    for place, letter, flips in zip(places.tolist(), letters.max(axis=1).tolist(), is_negative, strict=True):
        if letter != Z:
            out.add(_TO_Z[letter], place)
        if flips:
            out.add(Kind.X, place)
    return out.build(), places


def _descend(letters: Letters, model: CostModel, width: int, most_work: float, stop: Flags) -> Ints | None:
    """The search shrinks every row of its frame to one qubit. So each row is made one of the strings."""
    n_rows = 3 * model.n_qubits
    factors = (letters[:, :, None] == (X, Z, Y)).reshape(len(letters), -1)
    masks = pack(np.pad(factors, ((0, 0), (LOOKAHEAD, 0))))[np.arange(n_rows) // 3 % len(letters)]
    targets = np.arange(LOOKAHEAD, LOOKAHEAD + n_rows, dtype=np.int32)
    stream = RotationStream(np.array([0, n_rows], np.int32), targets, masks, np.zeros(0, np.int32))
    config = SearchConfig(width=width, descent=Closing(0.3, 0.7, 0.1, patience=8), peeling=None)
    route = Solver(model, config, stop).solve(stream, Layout.identity(model.n_qubits), None, most_work)
    return None if route is None else route.skeleton[is_gate(route.skeleton)]
