"""Reading OpenQASM 2 and 3, through Qiskit's parser for the one and the reference parser for the other."""

import io
import re
import sys
import threading
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qiskit import QiskitError, QuantumCircuit, qasm2
from qiskit.circuit.library import IGate

from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.errors import FormatError, InputError, missing_extra
from zxroute.formats import dialects, limits
from zxroute.formats.qasm_size import check_size
from zxroute.formats.qasm_source import declared_names, line_at, plain_source, with_usual_case
from zxroute.formats.qasm_words import KEYWORDS, STANDARD_NAMES

# Qiskit long wrote files that use these gates without defining them.
_QISKIT_GATES = {gate.name: replace(gate, builtin=True) for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
# Qiskit would build an idle gate for each cycle that `u0` waits.
_QISKIT_GATES["u0"] = replace(_QISKIT_GATES["u0"], constructor=lambda cycles: IGate())
_FOREIGN = {
    name.lower(): gate  # Qiskit's parser takes no name that starts with a capital.
    for name, gate in (dialects.UNDEFINED | dialects.QUANTINUUM).items()
    if name not in _QISKIT_GATES
}
_KNOWN = {
    2: KEYWORDS[2] | _QISKIT_GATES.keys() | _FOREIGN.keys(),
    3: KEYWORDS[3] | STANDARD_NAMES[3] | dialects.UNDEFINED.keys(),
}
# PennyLane and pytket write such conditions under a header of version 2, which has only `register == n`.
_WIDER_CONDITION = re.compile(r"\bif\s*\(\s*\w+\s*(?:\[|!=|<|>)")

# How each of the parsers starts a message: "<input>:3,0: ", "3,0: ", "L3:C0: " or "line 3:0 ".
_PLACE = re.compile(r"(?:<input>:|L|line )?(\d+)[,:]C?\d+:? (.*)")
_PHASE_OPERANDS = re.compile(r"(\bgphase\([^;\n]{0,99}\)) [^;()\n]*;")  # PennyLane may give it some.
_OPENS_BLOCK = re.compile(r"\s*\{")  # as after a loop's set of values
_LONGEST_SEARCHED = 20_000  # statements
_FRAMES_PER_LEVEL = 40
_RECURSION_LOCK = threading.Lock()  # The limit is the whole process's.


def read_qasm(text: str, folder: Path) -> Program:
    """Read either version. The header and standard include are optional; other includes are in `folder`."""
    version, source = plain_source(text, folder)
    declared = declared_names(source)
    source = dialects.without_stims_slips(source, declared)
    if version == 2 and _WIDER_CONDITION.search(source):
        version, source = 3, _as_version_3(source)
    source = with_usual_case(source, _KNOWN[version], declared)
    check_size(source)
    parse = _parse_2 if version == 2 else partial(_parse_3, is_from_braket=dialects.is_from_braket(text))
    read = partial(_read, parse, declared)
    try:
        program = read(source)
    except FormatError as error:
        raise FormatError(error.reason, line=error.line or _first_bad_line(source, read)) from error.__cause__
    if not program.n_qubits:
        raise FormatError("The file declares no qubits. Add a register, such as 'qreg q[2];'.")
    return program


def _read(parse: Callable[[str, set[str]], QuantumCircuit], declared: set[str], source: str) -> Program:
    circuit = parse(source, declared)
    try:
        return from_qiskit(circuit)
    except InputError as error:
        raise FormatError(str(error)) from None
    except RecursionError:
        raise FormatError("The file nests too deeply. Flatten its blocks or definitions.") from None
    except (ArithmeticError, LookupError, TypeError, ValueError, QiskitError) as error:
        # Qiskit evaluates the angles in a definition only when it is expanded.
        raise FormatError(f"Cannot expand a gate's definition: {error}. Check its angles.") from error


def _parse_2(source: str, declared: set[str]) -> QuantumCircuit:
    # Qiskit would silently prefer its own gate to one of the same name that the file defines.
    gates = [gate for name, gate in _QISKIT_GATES.items() if name not in declared]
    gates += [
        _custom(name, gate) for name, gate in _FOREIGN.items() if name not in declared and name in source
    ]
    try:
        return qasm2.loads(
            (source if "gphase" in declared else _PHASE_OPERANDS.sub(r"\1;", source)).replace("π", "pi"),
            include_path=(),
            custom_instructions=gates,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )
    except Exception as error:  # Building the circuit raises errors of many types.
        raise _refusal(2, getattr(error, "message", str(error))) from error


def _custom(name: str, gate: dialects.ForeignGate) -> qasm2.CustomInstruction:
    def build(*angles: float) -> Any:
        (first, _), *others = parts = gate.parts(*angles)
        if not others:
            return first
        circuit = QuantumCircuit(gate.n_qubits)
        for part, operands in parts:
            circuit.append(part, list(operands))
        return circuit.to_gate()

    return qasm2.CustomInstruction(name, gate.n_angles, gate.n_qubits, build, builtin=True)


def _parse_3(source: str, declared: set[str], *, is_from_braket: bool) -> QuantumCircuit:
    try:
        from openqasm3.parser import parse
    except ImportError:
        raise FormatError(missing_extra("Reading OpenQASM 3, or a test of one bit,", "qasm3")) from None
    from zxroute.formats.qasm3.statements import circuit_of

    # Output includes the standard file, so a name that the source has taken from that steps aside.
    clashes = declared & STANDARD_NAMES[3]
    source = re.sub(r"\w+", lambda word: word[0] + "_" * (word[0] in clashes), source) if clashes else source
    printed = io.StringIO()  # The lexer prints its complaints.
    try:
        with _room_to_recurse(), redirect_stderr(printed):
            tree = parse(f"OPENQASM 3.0; {source}")
    except Exception as error:  # Past its own errors, the parser fails in many ways on broken text.
        raise _refusal(3, printed.getvalue() or _explained(error)) from error
    n_physical = max(map(int, re.findall(r"\$([0-9]+)", source)), default=-1) + 1
    with _room_to_recurse():
        return circuit_of(tree, n_physical, is_from_braket=is_from_braket)


def _as_version_3(source: str) -> str:
    """Respell the arithmetic of version 2, in which no number is an integer."""
    return re.sub(r"\bln\b", "log", source).replace("/", "*1.0/").replace("^", "**")


@contextmanager
def _room_to_recurse() -> Iterator[None]:
    """Python's usual limit would stop the parser at half of the nesting that a file may have."""
    with _RECURSION_LOCK:
        usual = sys.getrecursionlimit()
        sys.setrecursionlimit(usual + _FRAMES_PER_LEVEL * limits.NESTING.most)
        try:
            yield
        finally:
            sys.setrecursionlimit(usual)


def _explained(error: Exception) -> str:
    """A syntax error has no message, but its cause holds the token at fault."""
    causes = error.__cause__.args if error.__cause__ else ()
    if token := next((cause.offendingToken for cause in causes if hasattr(cause, "offendingToken")), None):
        return f"{token.line},0: did not expect {token.text!r}"
    return getattr(error, "message", str(error))


def _refusal(version: int, message: str) -> FormatError:
    message = message.strip().partition("\n")[0]
    placed = _PLACE.match(message)
    cause = (placed[2] if placed else message)[:200].rstrip(".")
    return FormatError(
        f"Cannot read this as OpenQASM {version}: {cause}. Correct the statement.",
        line=int(placed[1]) if placed else None,
    )


def _first_bad_line(source: str, read: Callable[[str], Program]) -> int | None:
    """Qiskit gives no line for a fault found after parsing, so search for the shortest start that fails."""

    def fails(end: int) -> bool:
        try:
            read(source[:end])
        except FormatError:
            return True
        return False

    ends, depth = [], 0
    for mark in re.finditer("[;{}]", source):
        depth += {"{": 1, "}": -1, ";": 0}[mark[0]]
        if depth == 0 and not _OPENS_BLOCK.match(source, mark.end()):
            ends.append(mark.end())
    if not 0 < len(ends) <= _LONGEST_SEARCHED:
        return None
    return line_at(source, ends[bisect_left(ends, True, hi=len(ends) - 1, key=fails)])
