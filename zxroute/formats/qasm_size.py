"""Refusing an OpenQASM program that is past a limit, before Qiskit builds any of it.

This only counts, and only what is written as a number. Whatever else there is, it leaves for the parser.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from zxroute.circuit.multi_control import gates_needed
from zxroute.errors import FormatError
from zxroute.formats import limits
from zxroute.formats.qasm_source import line_at

# A loop's set of values has braces of its own.
_STATEMENT = re.compile(r"\s*((?:for\b[^;{}]*?\bin\s*\{[^{}]*\})?[^;{}]*)([;{}]|\Z)")
_WORD = re.compile(r"[^\W\d]\w*")
_UNINDEXED = re.compile(r"\b([^\W\d]\w*)\b(?!\s*\[\s*\d+\s*\])")
_REGISTER = re.compile(r"(?P<kind>[qc]reg)\s+(?P<name>\w+)\s*(?:\[(?P<size>[^\]]*)\])?")
_TYPED = re.compile(r"(?:output\s+)?(?P<kind>qubit|bit)\b\s*(?:\[(?P<size>[^\]]*)\])?\s*(?P<name>\w+)")
_LOOP = re.compile(r"\bfor\b[^{}]{0,999}?\bin\s*(?:\[([^\][]*)\]|\{([^}]*)\})")
_CONTROL = re.compile(r"ctrl\s*(?:\(([^@]{0,999})\))?\s*@")
_POWER = re.compile(r"\bpow\s*\(")
_PHYSICAL = re.compile(r"\$(\d+)")
_HUGE_INDEX = re.compile(r"\[\s*\d{19}")


class _Size(NamedTuple):
    gates: int
    depth: int  # of the definitions that it calls


@dataclass
class _Block:
    """The whole program, or what stands between a pair of braces."""

    defines: str | None = None
    repeats: int = 1
    gates: int = 0
    depth: int = 0


def check_size(source: str) -> None:
    """Raise `FormatError` if `source`, which has no comments or includes, is past a limit."""
    limits.GATES.check(source.count(";"))  # at a glance, before any statement is parsed
    tally = _Tally()
    for found in _STATEMENT.finditer(source):
        try:
            tally.add(found[1], found[2])
        except FormatError as error:
            raise FormatError(error.reason, line=line_at(source, found.start(1))) from None


class _Tally:
    def __init__(self) -> None:
        self._blocks = [_Block()]
        self._definitions: dict[str, _Size] = {}
        self._registers: dict[str, int] = {}
        self._declared = {limits.QUBITS: 0, limits.BITS: 0}

    def add(self, statement: str, ending: str) -> None:
        if "$" in statement:
            limits.QUBITS.check(max(map(_integer, _PHYSICAL.findall(statement)), default=0) + 1)
        if ending == "{":
            self._open(statement)
        elif declaration := _REGISTER.match(statement) or _TYPED.match(statement):
            self._declare(declaration["kind"], declaration["name"], _integer(declaration["size"] or "1"))
        elif statement:
            self._spend(self._size_of(statement))
        if ending == "}" and len(self._blocks) > 1:
            self._close()

    def _declare(self, kind: str, name: str, size: int) -> None:
        limit = limits.QUBITS if kind.startswith("q") else limits.BITS
        self._registers[name] = size
        self._declared[limit] += max(size, 0)
        limit.check(self._declared[limit])

    def _open(self, heading: str) -> None:
        words = _WORD.findall(heading)
        defines = words[1] if len(words) > 1 and words[0] in ("gate", "def") else None
        self._blocks.append(_Block(defines, _repeats(heading)))
        limits.NESTING.check(len(self._blocks) - 1)

    def _close(self) -> None:
        block = self._blocks.pop()
        size = _Size(block.repeats * (block.gates + 1), block.depth + 1)
        if block.defines:
            self._definitions[block.defines] = size
        else:
            self._spend(size)

    def _spend(self, size: _Size) -> None:
        block = self._blocks[-1]
        # Capped, so that the count itself stays small. A definition is refused only where it is used.
        block.gates = min(block.gates + size.gates, limits.GATES.most + 1)
        block.depth = max(block.depth, size.depth)
        if len(self._blocks) == 1:
            limits.GATES.check(block.gates)
            limits.NESTING.check(block.depth)

    def _size_of(self, statement: str) -> _Size:
        if _HUGE_INDEX.search(statement):
            raise FormatError("An index is far too large for any register. Correct it.")
        names = _UNINDEXED.findall(statement)
        width = max((self._registers.get(name, 1) for name in names), default=1)
        if statement.startswith("let") and len(names) > 1 and names[0] == "let":
            self._registers[names[1]] = width * (statement.count("++") + 1)
            limits.BITS.check(self._registers[names[1]])
        n_operands = statement[statement.rfind(")") + 1 :].count(",") + 1
        called = [self._definitions[name] for name in names if name in self._definitions]
        if "barrier" in names:
            return _Size(width * n_operands * _repeats(statement), 0)
        gates, depth = max(called, default=_Size(gates_needed(n_operands - 1, can_borrow=False), 0))
        if "@" in statement:
            gates = _modified(statement, gates if called else 1, n_operands)
        return _Size(gates * width * _repeats(statement), depth)


def _modified(statement: str, gates: int, n_operands: int) -> int:
    """Return the size of a gate under `ctrl` and `pow`. Qiskit takes a power by way of the matrix."""
    n_controls = sum(_integer(count or "1") for count in _CONTROL.findall(statement))
    if _POWER.search(statement):
        limits.MATRIX_WIDTH.check(n_operands)
        gates = max(gates, 4**n_operands)
    return gates * gates_needed(n_controls + 1, can_borrow=False)


def _repeats(statement: str) -> int:
    """Return how often the loops at the head of `statement` run it."""
    repeats = 1
    for bounds, members in _LOOP.findall(statement) if "for" in statement else ():
        if re.search(r"[^-\d\s:]", bounds):
            continue
        if bounds:
            start, *step, stop = map(_integer, bounds.split(":") if ":" in bounds else (bounds, bounds))
            repeats *= abs(stop - start) // (abs(step[0]) or 1 if step else 1) + 1
        else:
            repeats *= members.count(",") + 1
    return repeats


def _integer(text: str) -> int:
    """An expression counts as 1 here. The interpreter of version 3 checks its value."""
    if digits := re.fullmatch(r"\s*(-?)0*([0-9]+)\s*", text):
        return int(digits[1] + digits[2][:30])
    return 1
