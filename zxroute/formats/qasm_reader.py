"""Reading OpenQASM 2 and 3, through Qiskit's parsers."""

import io
import re
from bisect import bisect_left
from collections.abc import Callable
from contextlib import redirect_stderr
from dataclasses import replace
from functools import partial
from pathlib import Path

from qiskit import QiskitError, QuantumCircuit, qasm2
from qiskit.circuit.library import IGate

from zxroute.circuit.program import Program
from zxroute.convert.qiskit_circuits import from_qiskit
from zxroute.errors import FormatError, InputError
from zxroute.formats.qasm_size import check_size
from zxroute.formats.qasm_source import declared_names, line_at, plain_source, with_usual_case
from zxroute.formats.qasm_words import INCLUDE, KEYWORDS, STANDARD_NAMES

# Qiskit long wrote files that use these gates without defining them.
_QISKIT_GATES = {gate.name: replace(gate, builtin=True) for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
# Qiskit would build an idle gate for each cycle that `u0` waits.
_QISKIT_GATES["u0"] = replace(_QISKIT_GATES["u0"], constructor=lambda cycles: IGate())
_KNOWN = {2: KEYWORDS[2] | _QISKIT_GATES.keys(), 3: KEYWORDS[3] | STANDARD_NAMES[3]}

# How each of the parsers starts a message: "<input>:3,0: ", "3,0: ", "L3:C0: " or "line 3:0 ".
_PLACE = re.compile(r"(?:<input>:|L|line )?(\d+)[,:]C?\d+:? (.*)")
_OPENS_BLOCK = re.compile(r"\s*\{")  # as after a loop's set of values
_LONGEST_SEARCHED = 20_000  # statements


def read_qasm(text: str, folder: Path) -> Program:
    """Read either version. The header and standard include are optional; other includes are in `folder`."""
    version, source = plain_source(text, folder)
    declared = declared_names(source)
    source = with_usual_case(source, _KNOWN[version], declared)
    check_size(source)
    read = partial(_read, _parse_2 if version == 2 else _parse_3, declared)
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
    except (ArithmeticError, LookupError, TypeError, ValueError, QiskitError) as error:
        # Qiskit evaluates the angles in a definition only when it is expanded.
        raise FormatError(f"Cannot expand a gate's definition: {error}. Check its angles.") from error


def _parse_2(source: str, declared: set[str]) -> QuantumCircuit:
    # Qiskit would silently prefer its own gate to one of the same name that the file defines.
    gates = [gate for name, gate in _QISKIT_GATES.items() if name not in declared]
    try:
        return qasm2.loads(
            source.replace("π", "pi"),
            include_path=(),
            custom_instructions=gates,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )
    except Exception as error:  # Building the circuit raises errors of many types.
        raise _refusal(2, getattr(error, "message", str(error))) from error


def _parse_3(source: str, declared: set[str]) -> QuantumCircuit:
    try:
        from qiskit_qasm3_import import parse
    except ImportError:
        raise FormatError("Reading OpenQASM 3 needs an extra. Run: pip install 'zxroute[qasm3]'") from None
    # The standard file is all or nothing, so a name that the source has taken for itself steps aside.
    clashes = declared & STANDARD_NAMES[3]
    source = re.sub(r"\w+", lambda word: word[0] + "_" * (word[0] in clashes), source) if clashes else source
    printed = io.StringIO()  # The lexer prints its complaints.
    try:
        with redirect_stderr(printed):
            return parse(f'OPENQASM 3.0; include "{INCLUDE[3]}"; {source}')
    except Exception as error:  # The parser and the importer share no base class.
        raise _refusal(3, printed.getvalue() or _explained(error)) from error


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
