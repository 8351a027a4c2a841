"""The cost of a support: the number of gates that shrink a Pauli on it to one qubit.

Along a Steiner tree that is one gate for each edge, and one more for each vertex outside the support.
A spanning tree on the distances d, at 2d - 1 for each join, is close enough, and has a move that lowers
it in every state. A row with a home must also end there.

States of one beam ask for the same supports again and again, so a direct-mapped cache answers most
questions, from a key that a move updates with one XOR. The hot path is thus the same at any width.
"""

import numpy as np

from zxroute.device.model import MAX_QUBITS
from zxroute.gf2.bits import ZERO, bit
from zxroute.gf2.random import scramble
from zxroute.runtime.arrays import Ints, Words
from zxroute.runtime.jit import inline, inner
from zxroute.search.beam import NOWHERE, Beam, Records, Supports, support
from zxroute.search.moves import FIRST, SECOND

COST_BITS = np.uint64(16)
COST_MASK = np.uint64(0xFFFF)
CUT_OFF = 1 << 24  # the join of qubits that no path connects
_KEYS = np.random.PCG64(0).random_raw(MAX_QUBITS) & ~COST_MASK


def new_supports(pair_cost: Ints, n_rows: int) -> Supports:
    """Return costs in which no row has a home."""
    n_qubits = len(pair_cost)
    return Supports(
        keys=_KEYS[:n_qubits],
        cache=np.zeros(1 << min(n_qubits + 5, 16), np.uint64),
        pair_cost=pair_cost[None],
        homes=np.full(n_rows, NOWHERE, np.int32),
        members=np.zeros((2, n_qubits + 1), np.int32),
    )


@inline
def cost_in(mark: np.uint64) -> int:
    return np.int64(mark & COST_MASK)  # type: ignore[return-value]


@inline
def salt(number: int) -> np.uint64:
    """Return a key for something besides the support that a cost depends on."""
    return scramble(np.uint64(np.int64(number + 1))) & ~COST_MASK


@inline
def home_of(beam: Beam, supports: Supports, slot: int, row: int) -> int:
    task = beam.heads[slot].task
    if beam.tasks[task].goal != NOWHERE and beam.focus[task, row >> 6] & bit(row):
        return beam.tasks[task].goal
    return supports.homes[row]


@inline
def mark_of(
    beam: Beam, supports: Supports, slot: int, row: int, key: np.uint64, first: int, second: int, place: int
) -> np.uint64:
    """Return `key` with its cost: that of a row's support, with `place` as its part on two given qubits."""
    entry = (key >> COST_BITS) & np.uint64(len(supports.cache) - 1)
    if (supports.cache[entry] ^ key) > COST_MASK:
        supports.cache[entry] = key | np.uint64(_cost_of(beam, supports, slot, row, first, second, place))
    return supports.cache[entry]


@inner
def _cost_of(beam: Beam, supports: Supports, slot: int, row: int, first: int, second: int, place: int) -> int:
    home, table = home_of(beam, supports, slot, row), beam.tasks[beam.heads[slot].task].table
    count = _gather(beam.columns, supports.members, slot, row, first, second, place)
    return tree_cost(supports.pair_cost, table, supports.members, count, home, beam.progress)


@inner
def measure(beam: Beam, supports: Supports, slot: int, row: int, extra_key: np.uint64) -> None:
    """Set the mark of a row from its bits."""
    key, word, mask = extra_key, row >> 6, bit(row)
    for qubit in range(len(supports.keys)):
        key ^= supports.keys[qubit] if support(beam.columns, slot, word, qubit) & mask else ZERO
    key ^= salt(home_of(beam, supports, slot, row))
    beam.marks[slot, row] = mark_of(beam, supports, slot, row, key, NOWHERE, NOWHERE, 0)


@inner
def _gather(columns: Words, members: Ints, slot: int, row: int, first: int, second: int, place: int) -> int:
    count, word, mask = 0, row >> 6, bit(row)
    for qubit in range(columns.shape[2] // 2):
        members[0, count] = qubit
        count += (support(columns, slot, word, qubit) & mask != 0) & (qubit != first) & (qubit != second)
    if place & FIRST:
        members[0, count] = first
        count += 1
    if place & SECOND:
        members[0, count] = second
        count += 1
    return count


@inner
def tree_cost(pair_cost: Ints, table: int, members: Ints, count: int, home: int, progress: Records) -> int:
    """Run Prim's algorithm on the first `count` of `members[0]`, and `home`."""
    total = 0 if home == NOWHERE else 1  # Reaching a home from outside takes one gate more.
    for index in range(count):
        members[1, index] = CUT_OFF
        if members[0, index] == home:
            total = 0
    progress[0].work += 20 + pair_cost.shape[1] + count * count
    if total:
        newest = home
    else:
        count -= 1
        newest = members[0, count]
    while count > 0:
        best = CUT_OFF << 16
        for index in range(count):
            join = min(members[1, index], pair_cost[table, np.uint32(newest), np.uint32(members[0, index])])
            members[1, index] = join
            best = min(best, join << 16 | index)
        total += best >> 16
        count -= 1
        nearest = best & 0xFFFF
        newest = members[0, nearest]
        members[0, nearest], members[1, nearest] = members[0, count], members[1, count]
    return total
