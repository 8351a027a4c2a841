"""Names for the array types that kernels take. One type for each role, so each kernel compiles once."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Words: TypeAlias = NDArray[np.uint64]  # packed bits: bit j of a row is bit j % 64 of its word j // 64
Ints: TypeAlias = NDArray[np.int32]  # qubits, gates and indices
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Complexes: TypeAlias = NDArray[np.complex128]
