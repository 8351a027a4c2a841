"""What a routing strategy is given, and what it returns."""

from typing import NamedTuple

from zxroute.circuit.gates import GateList
from zxroute.circuit.placed import Placed
from zxroute.device.model import Device
from zxroute.runtime.arrays import Ints
from zxroute.runtime.budget import Budget


class Options(NamedTuple):
    strategy: str
    objective: str
    budget: Budget


class Job(NamedTuple):
    """A unitary circuit, as wide as the connected device that it must go on.

    Attributes:
        may_place: Qubits may start anywhere. Otherwise qubit i starts on qubit i.
        ends: If given, qubit i must end where qubit ends[i] starts. Otherwise qubits may end anywhere.
    """

    gates: GateList
    device: Device
    may_place: bool
    ends: Ints | None
    options: Options

    def final(self, initial: Ints) -> Ints | None:
        """Return the final layout that goes with `initial`, if one does."""
        return None if self.ends is None else initial[self.ends]


class Answer(NamedTuple):
    placed: Placed
    strategy: str  # under "auto", the one that won
    # What the result can be proved equal to by merging, if that is not the job's circuit but one that
    # equals it block by block.
    stands_for: GateList | None = None
