"""The global phase of a Clifford circuit, which its tableau does not hold.

The circuit is run on |0...0> in the CH form of Bravyi et al., arXiv:1808.00128, section 4.1. The state is
ω^k·C·H_v|s>, where ω = exp(iπ/4), C is made of S, CZ and CX and so fixes |0...0>, and H_v is a Hadamard
on each qubit of v. Every other gate is made of quarter turns about Pauli operators.
"""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.gates import GateList, Kind
from zxroute.gf2.bits import ZERO, bit, first_bit, flip_bit, has_bit, lowest_bit, n_words, popcount
from zxroute.pauli.tableau import Paulis, apply_gate, identity_frame, multiply, new_paulis, read_axis
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.runtime.jit import inner, kernel

# As NumPy integers, since numba would compile a callee again for each plain constant.
_RX, _RY, _FIRST = np.array([Kind.RX, Kind.RY, 0], dtype=np.int64)


class Amplitude(NamedTuple):
    """A basis state that a stabiliser state has a share of, and the phase of that share in units of π."""

    bits: Flags
    phase: float


def amplitude_of(cliffords: GateList, first_turns: Paulis | None = None) -> Amplitude:
    """Run a rotation by π/2 about each of `first_turns`, and then `cliffords` without their global phase."""
    n_qubits = cliffords.n_qubits
    turns = new_paulis(0, n_qubits) if first_turns is None else first_turns
    frame, hadamards, bits, eighths = _run(turns, cliffords.rows, n_qubits)
    # H_v|s> has the share +1 of s less v, and C takes that to the state whose Z's it reads back as those.
    before = bits & ~hadamards
    after = np.bitwise_count(frame.z[1::2] & before).sum(axis=1) % 2 == 1
    # With X^after|0> = |after>, the share is <0|C†·X^after·C|before>, of which only the power is left.
    pulled_back = _product(frame, 2 * np.flatnonzero(after).astype(np.int32))
    sign = int(np.bitwise_count(pulled_back.z[0] & before).sum())
    return Amplitude(after, (eighths + 2 * int(pulled_back.power[0]) + 4 * sign) % 8 / 4)


def _product(frame: Paulis, rows: Ints) -> Paulis:
    product = new_paulis(1, 64 * frame.x.shape[1])
    for row in rows.tolist():
        crossings = int(np.bitwise_count(product.z[0] & frame.x[row]).sum())
        product.x[0] ^= frame.x[row]
        product.z[0] ^= frame.z[row]
        product.power[0] = (product.power[0] + frame.power[row] + 2 * crossings) % 4
    return product


class _State(NamedTuple):
    frame: Paulis  # of C
    hadamards: Words  # v
    bits: Words  # s
    pauli: Paulis  # one row: the operator that is being applied, moved to the right of C
    words: Ints  # room for the numbers of the words in which it flips bits


@kernel
def _run(turns: Paulis, rows: Ints, n_qubits: int) -> tuple[Paulis, Words, Words, int]:
    size = n_words(n_qubits)
    hadamards, bits = np.zeros(size, np.uint64), np.zeros(size, np.uint64)
    pauli = new_paulis(_FIRST + 1, n_qubits)
    state = _State(identity_frame(n_qubits), hadamards, bits, pauli, np.zeros(size, np.int32))
    eighths = 0
    for turn in range(len(turns.power)):
        _load(state, turns, turn)
        eighths += _quarter_turn(state)
    for index in range(len(rows)):
        eighths += _apply(state, rows[index, 0], rows[index, 1], rows[index, 2])
    return state.frame, hadamards, bits, eighths & 7


@inner
def _apply(state: _State, kind: int, control: int, target: int) -> int:
    """Apply a gate, and return the power of ω that the state gains. So do the functions below."""
    if kind >= Kind.CX or Kind.Z <= kind <= Kind.SDG:
        apply_gate(state.frame, kind, control, target)
        return 0
    if kind == Kind.H:  # H = RY(π/2)·Z
        state.frame.power[2 * target] ^= 2
    read_axis(state.pauli, _FIRST, state.frame, _RY if kind == Kind.H or kind == Kind.Y else _RX, target)
    if kind == Kind.X or kind == Kind.Y:
        quarters = _past_hadamards(state)
        for word in range(len(state.bits)):
            state.bits[word] ^= state.pauli.x[0, word]
        return 2 * quarters
    if kind == Kind.SXDG:
        state.pauli.power[0] ^= 2
    return _quarter_turn(state) + (0 if kind == Kind.H else 1 if kind == Kind.SX else -1)


@inner
def _load(state: _State, turns: Paulis, turn: int) -> None:
    pauli = state.pauli
    for word in range(len(state.bits)):
        pauli.x[0, word] = pauli.z[0, word] = 0
    pauli.power[0] = turns.power[turn]
    for qubit in range(len(state.frame.power) // 2):
        if has_bit(turns.x[turn], qubit):
            multiply(pauli, _FIRST, state.frame, 2 * qubit)
        if has_bit(turns.z[turn], qubit):
            multiply(pauli, _FIRST, state.frame, 2 * qubit + 1)


@inner
def _past_hadamards(state: _State) -> int:
    """Move the operator past H_v, and return the k for which it then takes |s> to i^k·|s + its X part>."""
    x, z, n_signs = state.pauli.x[0], state.pauli.z[0], 0
    for word in range(len(x)):
        exchanged = (x[word] ^ z[word]) & state.hadamards[word]
        x[word] ^= exchanged
        z[word] ^= exchanged
        n_signs += popcount(x[word] & z[word] & state.hadamards[word]) + popcount(z[word] & state.bits[word])
    return int(state.pauli.power[0] + 2 * n_signs) & 3


@inner
def _quarter_turn(state: _State) -> int:
    """Apply (1 - iP)/√2, which leaves |s> + i^k·|s + flips>. Gates in C make those differ on one qubit."""
    quarters, flips = (_past_hadamards(state) + 3) & 3, state.pauli.x[0]
    pivot = first_bit(flips)
    if pivot < 0:
        return 1 if quarters == 1 else -1
    for word in range(len(flips)):
        if flips[word] & ~state.hadamards[word]:  # A qubit without a Hadamard must lead, if there is one.
            pivot = 64 * word + lowest_bit(flips[word] & ~state.hadamards[word])
    eighths = 0
    if has_bit(state.bits, pivot):  # Let |s> be the term with 0 on the pivot.
        for word in range(len(flips)):
            state.bits[word] ^= flips[word]
        eighths, quarters = 2 * quarters, -quarters & 3
    flip_bit(flips, pivot)
    had_hadamard, is_odd = has_bit(state.hadamards, pivot), quarters & 1 == 1
    _absorb_gates(state, pivot, had_hadamard, is_odd)
    # |0> + i^k·|1> is S^k·H|0>. For an odd k a Hadamard takes it to ω^±1 times the same for -k.
    if had_hadamard and is_odd:
        eighths, quarters = eighths + (1 if quarters == 1 else -1), -quarters & 3
    else:
        flip_bit(state.hadamards, pivot)
    if quarters >> 1:
        flip_bit(state.bits, pivot)
    return eighths


@inner
def _absorb_gates(state: _State, pivot: int, had_hadamard: bool, with_s: bool) -> None:
    """Multiply C, on its right, by the CNOTs from `pivot` to the other flips as H_v turns them, and by S."""
    frame, flips, n_used = state.frame, state.pauli.x[0], 0
    for word in range(len(flips)):
        if flips[word]:
            state.words[n_used] = word
            n_used += 1
    home, mask = pivot >> 6, bit(pivot)
    for row in range(len(frame.power) if n_used or with_s else 0):
        has_x, has_z = frame.x[row, home] & mask != ZERO, frame.z[row, home] & mask != ZERO
        on_plain, on_turned = ZERO, ZERO
        for used in range(n_used):
            word = state.words[used]
            plain, turned = flips[word] & ~state.hadamards[word], flips[word] & state.hadamards[word]
            on_plain ^= frame.z[row, word] & plain
            on_turned ^= frame.x[row, word] & turned
            if has_z if had_hadamard else has_x:
                frame.x[row, word] ^= plain
                frame.z[row, word] ^= turned
        if had_hadamard:  # CNOTs onto the pivot
            frame.x[row, home] ^= mask if popcount(on_turned) & 1 else ZERO
        else:  # CNOTs from it to the plain qubits, and CZs with the turned ones
            frame.z[row, home] ^= mask if popcount(on_plain ^ on_turned) & 1 else ZERO
            frame.power[row] ^= 2 if has_x and popcount(on_turned) & 1 else 0
        if with_s and frame.x[row, home] & mask:
            frame.z[row, home] ^= mask
            frame.power[row] = (frame.power[row] + 3) & 3
