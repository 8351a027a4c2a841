"""Reading Qiskit's binary format, through Qiskit."""

import io

from qiskit import qpy

from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.errors import FormatError
from zxroute.formats import limits

MAGIC = b"QISKIT"


def read_qpy(data: bytes) -> Program:
    if not data.startswith(MAGIC):
        raise FormatError("The file is not in Qiskit's QPY format. Write it with qiskit.qpy.dump.")
    try:
        circuits = qpy.load(io.BytesIO(data))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # On damaged data Qiskit fails in many ways, and its Rust may panic.
        cause = str(error).partition("\n")[0][:200].strip("'.") or type(error).__name__
        raise FormatError(
            f"Qiskit cannot read the file: {cause}. Write it again, or upgrade Qiskit."
        ) from error
    if len(circuits) != 1:
        raise FormatError(f"The file holds {len(circuits)} circuits. Write each to a file of its own.")
    limits.QUBITS.check(circuits[0].num_qubits)
    return from_qiskit(circuits[0])
