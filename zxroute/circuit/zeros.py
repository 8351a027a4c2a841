"""The option `initially_zero`: which qubits are known to start in |0>."""

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

import numpy as np

from zxroute.circuit.program import Program
from zxroute.errors import InputError

InitiallyZero: TypeAlias = bool | Literal["header"] | Iterable[int]


def checked_zeros(initially_zero: object, program: Program) -> tuple[int, ...]:
    """Return the qubits that `initially_zero` names, in rising order."""
    if isinstance(initially_zero, bool | np.bool_):
        return tuple(range(program.n_qubits if initially_zero else 0))
    if isinstance(initially_zero, str) and initially_zero == "header":
        if program.declared_zeros is None:
            raise InputError(
                "Only the header of a .qc or .real file says which qubits start in 0. List them."
            )
        return program.declared_zeros
    qubits: list[Any] = list(initially_zero) if isinstance(initially_zero, Iterable) else [None]
    if not all(
        isinstance(qubit, int | np.integer) and not isinstance(qubit, bool) and 0 <= qubit < program.n_qubits
        for qubit in qubits
    ):
        raise InputError(
            f"initially_zero={initially_zero!r} cannot be used. "
            f"Give True, False, 'header', or a list of qubits from 0 to {program.n_qubits - 1}."
        )
    return tuple(sorted(set(map(int, qubits))))
