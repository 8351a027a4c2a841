"""The memory of a beam search, and the rules that score it.

A *state* holds the images of some Paulis, its *rows*, under the gates chosen so far. Rows 0 to 63 are
the waiting rotations, earliest first. Then come X, Z and Y of each qubit of the frame that must be
reached. A row's *cost* is the number of gates that would shrink it to one qubit.

A search goes through *levels*. Within one, each state works on the rows that its *task* names, move
by move, and *arrives* when they cost nothing. The best arrivals begin the next level.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from zxroute.gf2.bits import n_words
from zxroute.runtime.arrays import Flags, Floats, Ints, Words
from zxroute.runtime.jit import inline
from zxroute.search.moves import Moves

Records: TypeAlias = NDArray[Any]

LOOKAHEAD = 64  # the most rotations that can wait: they fill the first word of each column
NOWHERE = -1
NEVER = 1 << 30
ONWARD, ARRIVED = 0, 1  # the two shortlists

HEAD = np.dtype(
    [
        ("spent", np.float64),  # the cost of the moves so far
        ("outlook", np.float64),  # the weighted costs of all rows
        ("digest", np.uint64),  # a hash of all supports
        ("remaining", np.int32),  # the cost of the task
        ("task", np.int32),
        ("node", np.int32),  # the last entry of the state's history
        ("depth", np.int32),
    ]
)
TASK = np.dtype(
    [
        ("bias", np.float64),  # added to the score for the length of the level
        ("goal", np.int32),  # the qubit on which the rows must end, or NOWHERE
        ("table", np.int32),  # which table of pair costs holds
    ]
)
PICK = np.dtype(
    [
        ("score", np.float64),
        ("parent", np.int32),  # the state to start from, or NOWHERE once this one is built
        ("link", np.int32),  # the edge, as a position in the table of neighbours
        ("move", np.int32),  # NOWHERE for none
        ("remaining", np.int32),
    ]
)
SHORTLIST = np.dtype([("best", np.float64), ("bound", np.float64), ("size", np.int32), ("start", np.int32)])
PROGRESS = np.dtype(
    [
        ("work", np.int64),  # in rough nanoseconds, but the same on every machine
        ("level", np.int32),
        ("steps", np.int32),  # within the level
        ("least", np.int32),  # the least that any state has had remaining in this level
        ("idle", np.int32),  # steps since that fell
        ("start", np.int32),  # the first slot of the frontier
        ("size", np.int32),
        ("n_nodes", np.int32),
    ],
    align=True,
)


class Rules(NamedTuple):
    """The device, the moves and the score. A state's score is spent + outlook + urgency · remaining."""

    starts: Ints  # the neighbours of q are heads[starts[q] : starts[q + 1]]
    tails: Ints
    heads: Ints
    gate_cost: Floats  # beside `heads`: the cost of one gate on that edge
    moves: Moves
    prices: Ints  # of each move, in native gates
    weights: Floats  # of each row
    shapes: Floats  # (2, costs): what a cost counts for in a rotation, and in a row of the frame
    summed: bool  # A task's cost is the sum over its rows, rather than the least.
    urgency: float
    tolerance: float  # A move that does not help the task must raise the score by less than this.
    margin: float  # States that trail the best by more are dropped.
    depth_weight: float  # for each layer by which a move deepens the circuit
    haste: float  # the share of that for a layer on qubits that are nearly the deepest
    merged_swap: float  # the share of its cost that a swap has if the block before it can absorb it
    slack: int  # Rotations that cost this much more than the cheapest are worked on too.
    patience: int  # how many steps a level may go without getting nearer


class Supports(NamedTuple):
    """What it takes to find the cost of a support. See `supports`."""

    keys: Words  # a random word for each qubit; a support's key is the XOR of those of its qubits
    cache: Words
    pair_cost: Ints  # (tables, qubits, qubits): the cost of a support of two qubits
    homes: Ints  # for each row, the qubit on which it must end, or NOWHERE
    members: Ints  # (2, qubits + 1): scratch


class Beam(NamedTuple):
    """Three arenas of `width` slots take turns as the frontier and as the two shortlists."""

    columns: Words  # (slots, words, 2·qubits): the X bits and then the Z bits that a qubit has in each row
    marks: Words  # (slots, rows): the key of each row's support, with its cost in the low bits
    depths: Ints  # (slots, qubits), or (slots, 0) when depth has no cost
    blocks: Ints  # (slots, qubits): the block that last ran on each qubit; (slots, 0) if rows are no blocks
    heads: Records
    tasks: Records  # (2·width,): odd and even levels use different halves
    focus: Words  # (2·width, words): the rows of each task
    progress: Records  # (1,)
    shortlists: Records  # (2,)
    picks: Records  # (2, width): what each slot of a shortlist is to hold
    heaps: Ints  # (2, width): the picks, worst first
    seen: Words  # direct-mapped digests of the states offered so far
    seen_spent: Floats
    history: (
        Ints  # (nodes, 3): the node before, and a link and a move, or ~rank and a place (see `lookahead`)
    )
    gains: Floats  # (2, 16): scratch
    touched: Ints  # (rows, 4): scratch
    active: Words  # (words,): scratch
    near: Flags  # (qubits,): scratch


def new_beam(n_qubits: int, width: int, *, with_depth: bool, with_blocks: bool) -> Beam:
    n_rows, n_slots = frame_row(n_qubits, 1), 3 * width
    words, n_seen = n_words(n_rows), 64 << width.bit_length()
    return Beam(
        columns=np.zeros((n_slots, words, 2 * n_qubits), np.uint64),
        marks=np.zeros((n_slots, n_rows), np.uint64),
        depths=np.zeros((n_slots, n_qubits if with_depth else 0), np.int32),
        blocks=np.zeros((n_slots, n_qubits if with_blocks else 0), np.int32),
        heads=np.zeros(n_slots, HEAD),
        tasks=np.zeros(2 * width, TASK),
        focus=np.zeros((2 * width, words), np.uint64),
        progress=np.zeros(1, PROGRESS),
        shortlists=np.zeros(2, SHORTLIST),
        picks=np.zeros((2, width), PICK),
        heaps=np.zeros((2, width), np.int32),
        seen=np.zeros(n_seen, np.uint64),
        seen_spent=np.zeros(n_seen),
        history=np.empty((1024 * width + 8 * n_qubits, 3), np.int32),
        gains=np.zeros((2, 16)),
        touched=np.zeros((n_rows, 4), np.int32),
        active=np.zeros(words, np.uint64),
        near=np.zeros(n_qubits, np.bool_),
    )


@inline
def frame_row(qubit: int, pauli: int) -> int:
    return LOOKAHEAD + 3 * qubit + pauli - 1


@inline
def support(columns: Words, slot: int, word: int, qubit: int) -> np.uint64:
    """Return one word of the rows that act on `qubit`."""
    return columns[slot, word, 2 * qubit] | columns[slot, word, 2 * qubit + 1]


@inline
def pauli_at(columns: Words, slot: int, row: int, qubit: int) -> int:
    word, shift = row >> 6, np.uint64(row & 63)
    x, z = columns[slot, word, 2 * qubit] >> shift, columns[slot, word, 2 * qubit + 1] >> shift
    return (np.int64(x) & 1) | (np.int64(z) & 1) << 1  # type: ignore[return-value]


@inline
def record(beam: Beam, slot: int, what: int, how: int) -> None:
    """Add an entry to the history of a state."""
    progress, head = beam.progress[0], beam.heads[slot]
    node = progress.n_nodes
    beam.history[node, 0], beam.history[node, 1], beam.history[node, 2] = head.node, what, how
    head.node = node
    progress.n_nodes += 1


@inline
def begin_level(beam: Beam) -> None:
    progress = beam.progress[0]
    progress.level += 1
    progress.steps, progress.least, progress.idle = 0, NEVER, 0


@inline
def has_room(beam: Beam) -> bool:
    """Tell whether the history can take whatever one more step or level adds."""
    return beam.progress[0].n_nodes + len(beam.heads) + 2 * len(beam.near) < len(beam.history)
