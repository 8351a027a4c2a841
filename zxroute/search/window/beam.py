"""The memory of a window's search. States are only ever added, so each is also a node of the history."""

from typing import NamedTuple

import numpy as np

from zxroute.gf2.bits import ONE, ZERO, bit, lowest_bit
from zxroute.gf2.random import scramble
from zxroute.runtime.arrays import Floats, Ints, Words
from zxroute.runtime.jit import inline, inner
from zxroute.search.beam import ARRIVED, NOWHERE, ONWARD, PICK, Records
from zxroute.search.moves import Moves
from zxroute.search.states import EdgeBits, after_move, depth_cost
from zxroute.search.window.cut import MOST_QUBITS, N_ROWS, Window
from zxroute.search.window.rows import Rows, bits_on, new_rows, set_bits

_N_STEPS = 160  # A search that takes more is given up.
_N_SEEN = 1 << 11
_HASTE = 0.6  # see `depth_cost`

STATE = np.dtype(
    [
        ("spent", np.float64),  # the cost of the moves so far
        ("outlook", np.float64),  # the weighted costs of all rows
        ("digest", np.uint64),  # a hash of all supports
        ("waiting", np.uint64),  # the rotations that are not done
        ("task", np.uint64),  # the rows that it works on
        ("remaining", np.int32),  # the cost of those
        ("depth", np.int32),
        ("parent", np.int32),
        ("edge", np.int32),  # where the move from its parent was made
        ("move", np.int32),  # or NOWHERE
        ("rotation", np.int32),  # the one that it has done after that move, or NOWHERE
        ("qubit", np.int32),  # where that was,
        ("axis", np.int32),  # and about which axis
    ]
)
PROGRESS = np.dtype(
    [
        ("work", np.int64),
        ("epochs", np.int64, (2,)),  # by shortlist: what was offered in another epoch is forgotten
        ("bounds", np.float64, (2,)),  # by shortlist: the score to beat
        ("n_picks", np.int64, (2,)),
        ("most_spent", np.float64),
        ("start", np.int64),  # The frontier is the states from here on.
        ("n_states", np.int64),
    ]
)


class Rules(NamedTuple):
    """The score, as in the general search. For the frame, the task is the sum of its rows."""

    width: int
    summed: bool
    urgency: float
    tolerance: float
    margin: float
    slack: int
    patience: int


class Beam(NamedTuple):
    window: Window
    rows: Rows
    moves: Moves
    prices: Ints  # of each move, in native gates
    depth_weight: float
    states: Records
    columns: Words  # (states, 2·qubits): the X bits and then the Z bits that a qubit has in each row
    supports: np.ndarray  # (states, rows): a bit for each qubit
    depths: Ints  # (states, qubits)
    progress: Records  # (1,)
    picks: Records  # (2, width): the two shortlists, best first
    seen: Words  # direct-mapped digests of the states offered so far
    seen_spent: Floats
    gains: Floats  # (16, 2): scratch


def new_beam(window: Window, width: int, moves: Moves, prices: Ints, depth_weight: float) -> Beam:
    n_states = _N_STEPS * width
    return Beam(
        window,
        new_rows(),
        moves,
        prices,
        depth_weight,
        states=np.empty(n_states, STATE),
        columns=np.empty((n_states, 2 * MOST_QUBITS), np.uint64),
        supports=np.empty((n_states, N_ROWS), np.uint8),
        depths=np.empty((n_states, MOST_QUBITS), np.int32),
        progress=np.zeros(1, PROGRESS),
        picks=np.empty((2, width), PICK),
        seen=np.zeros(_N_SEEN, np.uint64),
        seen_spent=np.zeros(_N_SEEN),
        gains=np.empty((16, 2)),
    )


@inline
def clear(beam: Beam, which: int) -> None:
    progress = beam.progress[0]
    progress.n_picks[which], progress.bounds[which] = 0, np.inf


@inline
def bound_for(beam: Beam, which: int) -> float:
    """Return the score to beat. Scores mostly rise, so a state that is still on its way must beat both."""
    bounds = beam.progress[0].bounds
    return min(bounds[ARRIVED], bounds[which])


@inner
def offer(beam: Beam, rules: Rules, score: float, parent: int, edge: int, move: int, remaining: int) -> None:
    """Put a candidate that is within the bound in its place on a shortlist."""
    progress, picks, which = beam.progress[0], beam.picks, ONWARD if remaining else ARRIVED
    size = progress.n_picks[which] = min(progress.n_picks[which] + 1, rules.width)
    place = size - 1
    while place and picks[which, place - 1].score > score:
        picks[which, place] = picks[which, place - 1]
        place -= 1
    pick = picks[which, place]
    pick.score, pick.parent, pick.link, pick.move, pick.remaining = score, parent, edge, move, remaining
    worst = picks[which, size - 1].score if size == rules.width else np.inf
    progress.bounds[which] = min(picks[which, 0].score + rules.margin, worst)


@inline
def is_new(beam: Beam, which: int, digest: np.uint64, spent: float) -> bool:
    """Tell whether no state with the same supports was offered as cheaply, and remember this one."""
    digest = scramble(digest + np.uint64(2 * beam.progress[0].epochs[which] + which))
    entry = digest & np.uint64(_N_SEEN - 1)
    if beam.seen[entry] == digest and beam.seen_spent[entry] <= spent:
        return False
    beam.seen[entry], beam.seen_spent[entry] = digest, spent
    return True


@inline
def qubit_digest(rows: np.uint64, qubit: int) -> np.uint64:
    return scramble(rows ^ scramble(np.uint64(qubit + 1)))


@inline
def digest_change(old: EdgeBits, new: EdgeBits, first: int, second: int) -> np.uint64:
    change = qubit_digest(old[0] | old[1], first) ^ qubit_digest(new[0] | new[1], first)
    return change ^ qubit_digest(old[2] | old[3], second) ^ qubit_digest(new[2] | new[3], second)


@inline
def support_after(support: int, row: int, bits: EdgeBits, first: int, second: int) -> int:
    """Return the support of `row` once it has `bits` on an edge."""
    on_first, on_second = (bits[0] | bits[1]) & bit(row) != 0, (bits[2] | bits[3]) & bit(row) != 0
    return support & ~(1 << first | 1 << second) | on_first << first | on_second << second


@inline
def move_cost(beam: Beam, state: int, edge: int, n_gates: int) -> float:
    spending = n_gates * beam.window.gate_cost[edge]
    if beam.depth_weight:
        first, second = beam.window.edges[edge, 0], beam.window.edges[edge, 1]
        lag = beam.states[state].depth - max(beam.depths[state, first], beam.depths[state, second])
        spending += beam.depth_weight * depth_cost(n_gates, lag, _HASTE)
    return spending


@inner
def promote(beam: Beam, which: int) -> None:
    """Build the states of a shortlist, as the new frontier."""
    progress = beam.progress[0]
    bound, progress.start = bound_for(beam, which), progress.n_states
    for place in range(progress.n_picks[which]):
        pick, state = beam.picks[which, place], progress.n_states
        if pick.score > bound:
            break
        progress.n_states += 1
        _copy_state(beam, pick.parent, state)
        head = beam.states[state]
        head.parent, head.edge, head.move, head.rotation = pick.parent, pick.link, pick.move, NOWHERE
        head.remaining = pick.remaining
        if pick.move != NOWHERE:
            _make_move(beam, state, pick.link, pick.move)
    progress.work += 60 * (progress.n_states - progress.start)
    clear(beam, which)


@inline
def _copy_state(beam: Beam, source: int, state: int) -> None:
    beam.states[state] = beam.states[source]
    for column in range(2 * MOST_QUBITS):
        beam.columns[state, column] = beam.columns[source, column]
    for row in range(N_ROWS):
        beam.supports[state, row] = beam.supports[source, row]
    for qubit in range(MOST_QUBITS):
        beam.depths[state, qubit] = beam.depths[source, qubit]


@inline
def _make_move(beam: Beam, state: int, edge: int, move: int) -> None:
    head, rows = beam.states[state], beam.rows
    first, second = beam.window.edges[edge, 0], beam.window.edges[edge, 1]
    head.spent += move_cost(beam, state, edge, beam.prices[move])
    depth = max(beam.depths[state, first], beam.depths[state, second]) + beam.prices[move]
    beam.depths[state, first] = beam.depths[state, second] = depth
    head.depth = max(head.depth, depth)
    old = bits_on(beam.columns, state, first, second)
    new = after_move(old, beam.moves, move)
    set_bits(beam.columns, state, first, second, new)
    head.digest ^= digest_change(old, new, first, second)
    changed = ((old[0] | old[1]) ^ (new[0] | new[1])) | ((old[2] | old[3]) ^ (new[2] | new[3]))
    while changed:
        row = lowest_bit(changed)
        changed &= changed - ONE
        before, table = beam.supports[state, row], rows.tables[row]
        after = beam.supports[state, row] = support_after(before, row, new, first, second)
        head.outlook += rows.weights[row] * (rows.spreads[table + after] - rows.spreads[table + before])


@inner
def add_first_state(beam: Beam, n_rotations: int) -> None:
    """Make the state whose columns `read_rows` has written the whole frontier."""
    progress, head = beam.progress[0], beam.states[0]
    progress.start, progress.n_states = 0, 1
    head.spent, head.depth, head.digest, head.waiting = 0.0, 0, ZERO, bit(n_rotations) - ONE
    head.parent = head.move = head.rotation = NOWHERE
    for row in range(N_ROWS):
        beam.supports[0, row] = 0
    for qubit in range(MOST_QUBITS):
        acting, beam.depths[0, qubit] = beam.columns[0, 2 * qubit] | beam.columns[0, 2 * qubit + 1], 0
        head.digest ^= qubit_digest(acting, qubit)
        while acting:
            beam.supports[0, lowest_bit(acting)] |= 1 << qubit
            acting &= acting - ONE
