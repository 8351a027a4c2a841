"""The public functions. Each keeps the global phase in `to_qiskit()`, and chooses its own layouts."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zxroute.circuit.builder import Builder
from zxroute.circuit.gates import Kind, concatenate
from zxroute.circuit.placed import Placed
from zxroute.circuit.verdict import UNCHECKED, Verdict
from zxroute.device.model import Device
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import InputError, check_choice
from zxroute.results import Routed, routed
from zxroute.runtime.arrays import Complexes
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.synthesis.unitary import inputs, methods
from zxroute.synthesis.unitary.centre import check_room
from zxroute.synthesis.unitary.checks import check_action, check_diagonal, check_sparse
from zxroute.synthesis.unitary.methods import Offer, shortest
from zxroute.synthesis.unitary.walsh import n_bits
from zxroute.verification.confirm import check_fit, unless_different

_TO_Z = {"x": Kind.H, "y": Kind.SX}  # the gate that takes each axis to Z
_WIDEST_EXPANSION = 16  # Up to this many qubits, "auto" also tries a sparse state as a vector.


@one_bar()
def synthesize_multiplexer(
    angles_or_blocks: ArrayLike,
    arch: Arch,
    *,
    axis: str = "z",
    up_to_diagonal: bool = False,
    endian: str = "big",
    strategy: str = "auto",
    effort: int = 1,
    seed: int = 0,
    verify: bool = True,
) -> Routed:
    """Build a uniformly controlled gate: the block diagonal matrix of 2^k one-qubit gates.

    The target is the low bit of an index, so it is the last qubit if `endian` is "big" and else qubit 0.

    Args:
        angles_or_blocks: 2^k angles in units of π, or 2^k unitaries of 2 by 2.
        axis: "x", "y" or "z", for angles. The angle a about P is exp(-iπaP/2).
        up_to_diagonal: For blocks, leave out a last diagonal, and with it two thirds of the CNOTs.
        strategy: "stair" (Yang et al.), or "auto", which also tries a phase polynomial.

    Raises:
        InputError: An angle is not real, a block is not unitary, or their number is no power of two.
        DeviceError: No connected piece of the device is large enough.

    Examples:
        >>> synthesize_multiplexer([0.1, 0.2, 0.4, 0.8], "line:3").two_qubit_count
        4
    """
    check_choice("axis", axis, (*_TO_Z, "z"))
    table = inputs.checked_array(angles_or_blocks, "multiplexer", (1, 3))
    call = _Call("multiplexer", n_bits(len(table)) + 1, arch, endian, verify)
    check_choice("strategy", strategy, ("auto", "stair"))
    budget = Budget(effort, seed)
    if table.ndim == 3:
        if table.shape[1:] != (2, 2):
            raise InputError(f"The blocks are {table.shape[1]} by {table.shape[2]}. Give blocks of 2 by 2.")
        blocks = inputs.checked_isometry(table, "unitary")
        offer, left = methods.block_offer(blocks, call.device, strategy, budget, exact=not up_to_diagonal)
        return _of_blocks(blocks, left, offer, call)
    if table.imag.any():
        raise InputError("The multiplexer has an angle that is not real. Give real angles, in units of π.")
    angles = np.fmod(table.real, 4) if np.abs(table.real).max() > 1 << 10 else table.real
    offer = shortest(list(methods.multiplexer_offers(angles, call.device, strategy, budget)))
    entries = np.exp(0.5j * np.pi * np.outer(angles, [-1, 1])).ravel()
    verdict = call.judge(offer, lambda placed: check_diagonal(placed, entries))
    return call.result(offer._replace(placed=_about(axis, offer.placed)), verdict)


@one_bar()
def synthesize_diagonal(
    entries: ArrayLike,
    arch: Arch,
    *,
    endian: str = "big",
    strategy: str = "auto",
    effort: int = 1,
    seed: int = 0,
    verify: bool = True,
) -> Routed:
    """Build the diagonal unitary with the given 2^n entries, from CNOTs and rotations about Z.

    Args:
        endian: "big" if qubit 0 is the most significant bit of an index, as in PyZX; "little" as in Qiskit.
        strategy: "stair" (Yang et al.), or "auto", which also tries a phase polynomial.

    Raises:
        InputError: An entry's modulus is not 1, or their number is no power of two.
        DeviceError: No connected piece of the device is large enough.

    Examples:
        >>> synthesize_diagonal([1, 1j, 1j, 1], "line:2").two_qubit_count
        2
    """
    diagonal = inputs.checked_phases(inputs.checked_array(entries, "diagonal", (1,)))
    call = _Call("diagonal", n_bits(len(diagonal)), arch, endian, verify)
    check_choice("strategy", strategy, ("auto", "stair"))
    offer = shortest(methods.diagonal_offers(diagonal, call.device, strategy, Budget(effort, seed)))
    return call.result(offer, call.judge(offer, lambda placed: check_diagonal(placed, diagonal)))


@one_bar()
def synthesize_state(
    vector: ArrayLike | Mapping[Any, complex],
    arch: Arch,
    *,
    n_qubits: int | None = None,
    normalize: bool = False,
    endian: str = "big",
    strategy: str = "auto",
    effort: int = 1,
    seed: int = 0,
    verify: bool = True,
) -> Routed:
    """Build a circuit that takes qubits in 0 to a state, with qubit i on `final_layout[i]`.

    Args:
        vector: 2^n amplitudes, or a mapping to the amplitude from an index or its binary digits.
        n_qubits: The width of a mapping. By default, just enough for its keys.
        normalize: Scale the state, where otherwise its norm must be 1.
        endian: "big" if qubit 0 is the most significant bit of an index, as in PyZX; "little" as in Qiskit.
        strategy: "tree", "schmidt", "sparse", "numerical", or "auto" for the best of those that may win.

    Raises:
        InputError: The state is zero, not normalised or too large, or its length is no power of two.
        DeviceError: No connected piece of the device is large enough.

    Examples:
        >>> synthesize_state({"0" * 40: 1, "1" * 40: 1}, "grid:7x7", normalize=True).two_qubit_count
        39
    """
    check_choice("strategy", strategy, ("auto", "tree", "schmidt", "sparse", "numerical"))
    budget = Budget(effort, seed)
    if n_qubits is not None and not (isinstance(n_qubits, int | np.integer) and n_qubits > 0):
        raise InputError(f"n_qubits={n_qubits!r} cannot be used. Give a whole number from 1, or None.")
    if isinstance(vector, Mapping):
        state = inputs.checked_terms(vector, n_qubits, normalize)
        call = _Call("state", len(state.bits), arch, endian, verify)
        if strategy == "sparse" or (strategy == "auto" and len(state.bits) > _WIDEST_EXPANSION):
            offer = methods.sparse_offer(state, call.device, budget)
            return call.result(offer, call.judge(offer, lambda placed: check_sparse(placed, state)))
        amplitudes = inputs.expanded(state)
    else:
        amplitudes = inputs.normalized(inputs.checked_array(vector, "state", (1,)), normalize)
        call = _Call("state", n_bits(len(amplitudes)), arch, endian, verify)
        if n_qubits not in (None, call.n_qubits):
            raise InputError(f"The state has {call.n_qubits} qubits, but n_qubits={n_qubits}. Leave it out.")
    offers = methods.state_offers(amplitudes, call.device, strategy, budget)
    return _of_columns(amplitudes[:, None], shortest(offers), call)


@one_bar()
def synthesize_isometry(
    matrix: ArrayLike,
    arch: Arch,
    *,
    endian: str = "big",
    strategy: str = "auto",
    effort: int = 1,
    seed: int = 0,
    verify: bool = True,
) -> Routed:
    """Build a circuit whose first columns are those of `matrix`, which is 2^n by 2^m.

    The inputs are the m low bits of an index. The other qubits must start in 0.

    Args:
        endian: "big" if qubit 0 is the most significant bit of an index, as in PyZX; "little" as in Qiskit.
        strategy: "columns" (Yang et al.), "csd", "numerical", or "auto" for the best of those that may win.

    Raises:
        InputError: The columns are not orthonormal, a side is no power of two, or the matrix is too large.
        DeviceError: No connected piece of the device is large enough.
    """
    columns = inputs.checked_isometry(inputs.checked_array(matrix, "isometry", (2,)), "an isometry")
    call = _Call("isometry", n_bits(len(columns)), arch, endian, verify)
    check_choice("strategy", strategy, ("auto", "columns", "csd", "numerical"))
    budget = Budget(effort, seed)
    offers = methods.isometry_offers(columns, call.device, strategy, budget)
    return _of_columns(columns, shortest(offers), call)


@one_bar()
def synthesize_unitary(
    matrix: ArrayLike,
    arch: Arch,
    *,
    endian: str = "big",
    strategy: str = "auto",
    effort: int = 1,
    seed: int = 0,
    verify: bool = True,
) -> Routed:
    """Build a unitary on up to 11 qubits, by the cosine-sine decomposition.

    Args:
        endian: "big" if qubit 0 is the most significant bit of an index, as in PyZX; "little" as in Qiskit.
        strategy: "csd" (Yang et al.), "numerical", which fits its leaves, or "auto" for the better.

    Raises:
        InputError: `matrix` is not unitary, its side is no power of two, or it is too large.
        DeviceError: No connected piece of the device is large enough.

    Examples:
        >>> synthesize_unitary(np.eye(4)[[0, 1, 3, 2]], "line:2").two_qubit_count
        1
    """
    square = inputs.checked_array(matrix, "unitary", (2,))
    if square.shape[0] != square.shape[1]:
        raise InputError(
            f"The matrix is {square.shape[0]} by {square.shape[1]}, so it is not unitary. "
            "Give a square matrix, or use zxroute.synthesize_isometry."
        )
    unitary = inputs.checked_isometry(square, "unitary")
    call = _Call("unitary", n_bits(len(unitary)), arch, endian, verify)
    check_choice("strategy", strategy, ("auto", "csd", "numerical"))
    offers = methods.isometry_offers(unitary, call.device, strategy, Budget(effort, seed))
    return _of_columns(unitary, shortest(offers), call)


class _Call:
    """What the public functions share: the device, the order of the qubits, and whether to verify."""

    def __init__(self, what: str, n_qubits: int, arch: Arch, endian: str, verify: bool) -> None:
        check_choice("endian", endian, ("big", "little"))
        if not n_qubits:
            raise InputError(f"The {what} has one entry, and so no qubit. Give at least two.")
        self.device: Device = as_device(arch)
        check_room(self.device, n_qubits, what)
        self.n_qubits, self._step, self._verify = n_qubits, -1 if endian == "big" else 1, verify

    def judge(self, offer: Offer, check: Callable[[Placed], Verdict]) -> Verdict:
        return unless_different(check(offer.placed)) if self._verify else UNCHECKED

    def result(self, offer: Offer, verdict: Verdict) -> Routed:
        gates, initial, final = offer.placed
        ordered = Placed(gates, initial[:: self._step], final[:: self._step])
        placed = ordered.embedded(offer.region, self.device.n_qubits)
        check_fit(*placed, self.device)
        return routed(placed, self.n_qubits, self.device, offer.strategy, verdict)


def _of_columns(columns: Complexes, offer: Offer, call: _Call) -> Routed:
    def check(placed: Placed) -> Verdict:
        return check_action(placed, columns.shape[1], lambda given: given @ columns.T)

    return call.result(offer, call.judge(offer, check))


def _of_blocks(blocks: Complexes, left: Complexes, offer: Offer, call: _Call) -> Routed:
    def action(given: Complexes) -> Complexes:
        return (blocks @ given.reshape(len(given), -1, 2, 1)).reshape(given.shape) / left

    return call.result(offer, call.judge(offer, lambda placed: check_action(placed, len(left), action)))


def _about(axis: str, placed: Placed) -> Placed:
    """Turn a multiplexer about Z on qubit 0 into one about `axis`."""
    if axis == "z" or not len(placed.gates):
        return placed
    before, after = Builder(len(placed.initial)), Builder(len(placed.initial))
    before.add(_TO_Z[axis], int(placed.initial[0]))
    after.add(_TO_Z[axis], int(placed.final[0]))
    return placed._replace(gates=concatenate([before.build(), placed.gates, after.build().inverse()]))
