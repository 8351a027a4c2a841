"""Checking the keywords by which a caller says what is known."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from qiskit.quantum_info import PauliList

from zxroute.circuit.program import Program
from zxroute.circuit.zeros import InitiallyZero, checked_zeros
from zxroute.convert.pauli_sums import Operator, pauli_sum_of
from zxroute.errors import InputError
from zxroute.passes.assumptions import Assumptions
from zxroute.pauli.sums import PauliSum


def checked_assumptions(
    source: Program,
    initially_zero: InitiallyZero = False,
    measured_only: bool = False,
    observables: Sequence[Operator] | None = None,
    tolerance: float = 0.0,
) -> Assumptions:
    """Return the assumptions about `source`, or raise an `InputError`."""
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real) or not 0 <= tolerance < math.inf:
        raise InputError(
            f"tolerance={tolerance!r} cannot be used. Give a number that is 0 or more, such as 1e-3."
        )
    if not isinstance(measured_only, bool | np.bool_):
        raise InputError(f"measured_only={measured_only!r} cannot be used. Give True or False.")
    if measured_only and observables is not None:
        raise InputError(
            "A circuit ends either in measurements or in observables. Give only one of the two options."
        )
    sums = None if observables is None else _observables(observables, source.n_qubits)
    is_unasked = isinstance(initially_zero, bool | np.bool_) and not initially_zero
    zeros = None if is_unasked else checked_zeros(initially_zero, source)
    return Assumptions(source.n_qubits, zeros, bool(measured_only), sums, float(tolerance))


def _observables(given: Any, n_qubits: int) -> tuple[PauliSum, ...]:
    is_many = isinstance(given, list | tuple | np.ndarray | PauliList) and not any(map(_is_term, given))
    sums = [pauli_sum_of(each, "observable") for each in (given if is_many else [given])]
    if not sums:
        raise InputError(
            "There are no observables, so nothing of the circuit would be kept. Give one, or None."
        )
    for index, terms in enumerate(sums):
        if terms.n_qubits > n_qubits or (terms.n_qubits < n_qubits and terms.has_width):
            raise InputError(
                f"Observable {index} has {terms.n_qubits} qubits but the circuit has {n_qubits}. "
                "Give it on the circuit's own qubits."
            )
        if terms.parameters:
            raise InputError(f"Observable {index} has the parameter {terms.parameters[0]}. Bind it first.")
    return tuple(
        terms._replace(letters=np.pad(terms.letters, ((0, 0), (0, n_qubits - terms.n_qubits))))
        for terms in sums
    )


def _is_term(item: object) -> bool:
    return isinstance(item, tuple | list) and len(item) == 2 and isinstance(item[0], str)
