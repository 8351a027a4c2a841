"""Reading Stim's `.stim` format, through Stim."""

from typing import Any

from zxroute.circuit.program import Program
from zxroute.convert.libraries import required
from zxroute.errors import FormatError, InputError
from zxroute.formats import limits

_GATES_PER_TARGET = 10  # the most that Stim's decomposition needs


def read_stim(text: str) -> Program:
    stim = required("stim", "Reading a .stim file")
    from zxroute.convert.stim_circuits import check_instruction, from_stim

    depth = 0  # Each text gets a line end: at an open tag with none, Stim reads on for ever.
    for number, line in enumerate(text.split("\n"), start=1):  # Stim's own errors give no line.
        code = line.partition("#")[0]
        depth += code.count("{") - code.count("}")
        limits.NESTING.check(depth, number)
        try:
            for instruction in () if {"{", "}"} & set(code) else stim.Circuit(f"{line}\n"):
                check_instruction(instruction)
        except ValueError as error:
            raise _refusal(error, number) from None
    try:
        circuit = stim.Circuit(f"{text}\n")
    except ValueError as error:
        raise _refusal(error, None) from None
    if not circuit.num_qubits:
        raise FormatError("The file acts on no qubits. Add a gate, such as 'H 0'.")
    limits.QUBITS.check(circuit.num_qubits)
    limits.BITS.check(circuit.num_measurements)
    limits.GATES.check(_size(circuit))
    return from_stim(circuit)


def _size(circuit: Any) -> int:
    return sum(
        part.repeat_count * (1 + _size(part.body_copy()))
        if part.name == "REPEAT"
        else 1 + _GATES_PER_TARGET * len(part.targets_copy())
        for part in circuit
    )


def _refusal(error: ValueError, line: int | None) -> FormatError:
    if isinstance(error, InputError):
        return FormatError(str(error), line=line)
    cause = str(error).partition("\n")[0][:200].rstrip(".")
    return FormatError(f"Stim cannot read this: {cause}. Correct the line.", line=line)
