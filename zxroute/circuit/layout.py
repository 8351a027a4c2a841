"""Which physical qubit holds each logical qubit."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zxroute.runtime.arrays import Ints


class Layout:
    """A permutation that places every logical qubit, spare ones included. Never changed once made.

    Indexing it, or reading it as an array, goes from logical to physical.

    >>> layout = Layout.completed([3, 1], 4)
    >>> layout.tolist(), layout.physical_to_logical.tolist()
    ([3, 1, 0, 2], [2, 1, 3, 0])
    """

    def __init__(self, logical_to_physical: ArrayLike) -> None:
        self.logical_to_physical: Ints = np.ascontiguousarray(logical_to_physical, dtype=np.int32)

    @staticmethod
    def identity(n_qubits: int) -> Layout:
        return Layout(np.arange(n_qubits))

    @staticmethod
    def completed(partial: ArrayLike, n_qubits: int) -> Layout:
        """Put spare qubits on the physical qubits that `partial` leaves free, in rising order."""
        taken, is_free = np.asarray(partial, dtype=np.int32), np.ones(n_qubits, dtype=np.bool_)
        is_free[taken] = False
        return Layout(np.concatenate([taken, np.flatnonzero(is_free)]))

    @cached_property
    def physical_to_logical(self) -> Ints:
        return np.argsort(self.logical_to_physical).astype(np.int32)

    def moves_to(self, other: Layout) -> Layout:
        """Return where the state of each physical qubit must go, to turn this layout into `other`."""
        return Layout(other[self.physical_to_logical])

    def tolist(self) -> list[int]:
        return self.logical_to_physical.tolist()

    def __getitem__(self, logical: Any) -> Any:
        return self.logical_to_physical[logical]

    def __len__(self) -> int:
        return len(self.logical_to_physical)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Ints:
        return np.array(self.logical_to_physical, dtype=dtype, copy=copy)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Layout) and np.array_equal(self, other)
