"""How much a file may ask for. Each is checked before anything of that size is built."""

from typing import NamedTuple

from zxroute.device.model import MAX_QUBITS
from zxroute.errors import FormatError


class Limit(NamedTuple):
    most: int
    unit: str

    def check(self, amount: int, line: int | None = None) -> None:
        if amount > self.most:
            raise FormatError(
                f"The file needs more than the limit of {self.most:,} {self.unit}. "
                "Check it for a mistake, or split the circuit.",
                line=line,
            )


QUBITS = Limit(MAX_QUBITS, "qubits")
BITS = Limit(200_000, "classical bits")
GATES = Limit(10_000_000, "gates, once expanded")
NESTING = Limit(64, "levels of nesting")
INCLUDES = Limit(256, "included files")
MATRIX_WIDTH = Limit(8, "qubits in a matrix, or in a gate under 'pow'")
TURNS = Limit(200_000, "turns of while loops and calls of subroutines")
VERTICES = Limit(1_000_000, "vertices")
