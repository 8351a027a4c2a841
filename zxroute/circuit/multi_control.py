"""Gates with any number of controls, exactly and with no ancilla (Barenco et al., quant-ph/9503016).

A gate may *borrow* qubits of the circuit that it does not act on. They can be in any state, and get it back.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind
from zxroute.circuit.phase import Phase

_TOFFOLI_GATES = 15
_WIDEST_GRAY_CODE = 8  # Past this many qubits, its 2^n CNOTs are more than the recursion's.


def add_controlled_phase(out: Builder, qubits: Sequence[int], phase: Phase) -> None:
    """Give `phase` to the states in which all of `qubits` are 1.

    A phase of π takes only Clifford and T gates, linear in number, if there is a qubit to borrow.
    Otherwise the gates are quadratic in number, and some angles are as fine as `phase` / 2^(n-1).
    """
    *controls, target = qubits
    if not controls:
        out.phase(target, phase)
    elif len(controls) == 1:
        out.controlled_phase(controls[0], target, phase)
    elif phase == 1 and len(controls) == 2:
        out.ccz(*qubits)
    elif phase == 1 and len(qubits) < out.n_qubits:
        out.add(Kind.H, target)
        _add_borrowing(out, controls, target)
        out.add(Kind.H, target)
    else:
        _add_by_halving(out, list(qubits), phase)


def add_controlled_x(out: Builder, controls: Sequence[int], target: int) -> None:
    """Flip `target` in the states in which all of `controls` are 1."""
    if not controls:
        out.add(Kind.X, target)
    elif len(controls) == 1:
        out.cx(controls[0], target)
    else:
        out.add(Kind.H, target)
        add_controlled_phase(out, [*controls, target], Fraction(1))
        out.add(Kind.H, target)


def gates_needed(n_controls: int, *, can_borrow: bool) -> int:
    """Estimate the size of a controlled gate, so that a huge one can be refused before it is built."""
    if n_controls <= 2:
        return _TOFFOLI_GATES if n_controls == 2 else 1
    return 8 * _TOFFOLI_GATES * (n_controls - 2) * (1 if can_borrow else n_controls)


def _add_borrowing(out: Builder, controls: Sequence[int], target: int) -> None:
    """Add a controlled X in Toffolis. With three or more controls, the circuit must have another qubit."""
    if len(controls) <= 2:
        add_controlled_x(out, controls, target)
        return
    busy = {*controls, target}
    idle = list(islice((qubit for qubit in range(out.n_qubits) if qubit not in busy), len(controls) - 2))
    if len(idle) == len(controls) - 2:
        _add_ladder(out, controls, [*idle, target])
        return
    # Lemma 7.3: each half of the controls borrows the other half.
    half = (len(controls) + 1) // 2
    for _ in range(2):
        _add_borrowing(out, controls[:half], idle[0])
        _add_borrowing(out, [*controls[half:], idle[0]], target)


def _add_ladder(out: Builder, controls: Sequence[int], chain: Sequence[int]) -> None:
    """Lemma 7.2: flip the last qubit of `chain`. The second pass restores the others."""
    rungs = list(zip(controls[2:], chain[:-1], chain[1:], strict=True))
    for used in (rungs, rungs[:-1]):
        for rung in (*used[::-1], (controls[0], controls[1], chain[0]), *used):
            out.toffoli(*rung)


def _add_by_halving(out: Builder, qubits: list[int], phase: Phase) -> None:
    """Lemma 7.5: 2ab = a + b - (a XOR b), where a is one control and b the AND of the others."""
    while len(qubits) > _WIDEST_GRAY_CODE:
        *others, last, target = qubits
        phase = phase / 2
        for signed in (phase, -phase):
            out.controlled_phase(last, target, signed)
            _add_borrowing(out, others, last)
        qubits = [*others, target]
    _add_gray_code(out, qubits, phase)


def _add_gray_code(out: Builder, qubits: Sequence[int], phase: Phase) -> None:
    """Lemma 7.1: a product of n bits is the signed sum of their parities, over 2^(n-1)."""
    share = phase / 2 ** (len(qubits) - 1)
    out.shift(share / 2)
    for position, target in enumerate(qubits):
        for step in range(1, 2**position + 1):
            out.rotate(Kind.RZ, target, share if step % 2 else -share)
            if position:
                out.cx(qubits[min((step & -step).bit_length(), position) - 1], target)
