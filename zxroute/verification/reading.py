"""A source as a program. A diagram is extracted, and the extraction proved."""

from __future__ import annotations

from typing import TYPE_CHECKING

from zxroute.circuit.program import Program
from zxroute.verification.confirm import confirmed
from zxroute.verification.proof import Proof, equal

if TYPE_CHECKING:
    from zxroute.zx.diagram import Graph


def read(given: Program | Graph, *, verify: bool) -> tuple[Program, Proof]:
    """Return `given` as a program with its global phase, and the proof of that.

    Raises:
        InputError: It is a diagram from which no circuit can be extracted.
        VerificationError: The extraction was wrong, and `verify` is true.
    """
    if isinstance(given, Program):
        return given, equal("merging")
    # These import PyZX, which is slow, and which a circuit does not need.
    from zxroute.verification.extraction import prove_extraction
    from zxroute.zx.diagram import gates_of_graph

    gates = gates_of_graph(given)
    proof = prove_extraction(given, gates)
    return confirmed(Program.of(gates), proof, verify=verify)[0], proof._replace(phase=0.0)
