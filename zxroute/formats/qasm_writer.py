"""Writing OpenQASM 2 and 3, in the gates of each version's standard include file and with exact angles."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from zxroute.circuit.ccz import Ccz
from zxroute.circuit.gates import GateList, Kind
from zxroute.circuit.phase import Phase, eighth_turns
from zxroute.circuit.program import Barrier, Conditional, Delay, Measure, Program, Register, Reset, Step
from zxroute.circuit.symbols import PI, Atom, Symbolic, Value, Variable, constant_of, terms_of, total
from zxroute.errors import InputError
from zxroute.formats.layouts import layout_comments
from zxroute.formats.qasm_words import INCLUDE, KEYWORDS, STANDARD_NAMES

# Plain OpenQASM 2 has no `sx`, and neither version has `sxdg`.
_NAMES: dict[int, str] = {kind: kind.name.lower() for kind in Kind}
_NAMES |= {Kind.SX: "rx(pi/2)", Kind.SXDG: "rx(-pi/2)"}
_LARGEST_INTEGER = 1 << 53  # Readers evaluate angles in floats.
_FUNCTIONS = {"asin": "arcsin({})", "acos": "arccos({})", "atan": "arctan({})", "abs": "sqrt(({})**2)"}
_FUNCTIONS |= {"1/": "(1.0/({}))", "**": "({})**({})"}


def write_qasm(
    program: Program,
    *,
    version: int,
    initial_layout: Sequence[int] | None = None,
    final_layout: Sequence[int] | None = None,
) -> str:
    """Return `program` as OpenQASM, with the layouts recorded in a comment if they are given.

    A register or symbol is renamed only if the version does not allow its name.

    Raises:
        InputError: `version` is not 2 or 3, or is 2 and cannot express a condition or symbolic angle.
    """
    if version not in (2, 3):
        raise InputError(f"Unknown OpenQASM version {version!r}. Choose 2 or 3.")
    writer = _Version2(program) if version == 2 else _Version3(program)
    body = list(writer.statements(program.steps))  # First, since it finds what there is to declare.
    header = [f"OPENQASM {version}.0;", f'include "{INCLUDE[version]}";']
    comments = layout_comments("//", initial_layout, final_layout)
    return "\n".join([*header, *comments, *writer.declarations(), *body, ""])


def input_names(program: Program) -> dict[str, str]:
    """Return the name that each symbol of `program` has in its OpenQASM 3."""
    return _Version3(program).inputs


class _Writer:
    """What the versions share."""

    version: int
    first_letter: str  # what a name may start with
    measurement: str

    def __init__(self, program: Program) -> None:
        self.global_phases: list[Phase] = []  # of the statements so far, in the block that is being written
        self._taken = {*KEYWORDS[self.version], *STANDARD_NAMES[self.version]}
        self.bit_registers = self._renamed(program.bit_registers)
        self.qubit_registers = self._renamed(program.qubit_registers or [Register("q", program.n_qubits)])
        self.bits, self.qubits = _members(self.bit_registers), _members(self.qubit_registers)

    def claim(self, wanted: str) -> str:
        """Return an unused, legal name that is as close to `wanted` as can be."""
        name = re.sub(r"\W", "_", wanted, flags=re.ASCII if self.version == 2 else 0)
        name = name if re.match(self.first_letter, name) else f"r_{name}"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def register_of(self, bits: tuple[int, ...]) -> str | None:
        """Return the name of the register that is exactly `bits`."""
        start = 0
        for name, size in self.bit_registers:
            if start == bits[0] and bits == tuple(range(start, start + size)):
                return name
            start += size
        return None

    def statements(self, steps: Sequence[Step]) -> Iterator[str]:
        for step in steps:
            match step:
                case Ccz():  # Neither standard library has this gate itself.
                    *controls, target = (self.qubits[qubit] for qubit in step.qubits)
                    yield from (f"h {target};", f"ccx {','.join(controls)},{target};", f"h {target};")
                case GateList():
                    yield from self._gates(step)
                case Measure():
                    yield self.measurement.format(qubit=self.qubits[step.qubit], bit=self.bits[step.bit])
                case Reset():
                    yield f"reset {self.qubits[step.qubit]};"
                case Delay() if self.version == 2:
                    raise InputError("OpenQASM 2 has no delay. Write this circuit as OpenQASM 3.")
                case Delay():
                    scale, unit = (1e-3, "ns") if step.unit == "ps" else (1, step.unit)
                    yield f"delay[{step.duration * scale}{unit}] {self.qubits[step.qubits[0]]};"
                case Barrier() if step.qubits:
                    yield f"barrier {','.join(self.qubits[qubit] for qubit in step.qubits)};"
                case Conditional():
                    yield from self.conditional(step)

    def conditional(self, step: Conditional) -> Iterator[str]:
        raise NotImplementedError

    def symbolic(self, phase: Symbolic) -> str:
        raise NotImplementedError

    def _renamed(self, registers: Sequence[Register]) -> list[Register]:
        return [Register(self.claim(name), size) for name, size in registers if size]

    def _gates(self, gates: GateList) -> Iterator[str]:
        self.global_phases.append(gates.global_phase)
        for kind, control, target, phase in gates:
            if kind >= Kind.CX:
                yield f"{_NAMES[kind]} {self.qubits[control]},{self.qubits[target]};"
            else:
                name = _NAMES[kind] if phase is None else self._rotation(kind, phase)
                yield f"{name} {self.qubits[target]};"

    def _rotation(self, kind: int, phase: Phase) -> str:
        if kind == Kind.RZ and (eighths := eighth_turns(phase)) in (1, -1):
            self.global_phases.append(-eighths / 8)
            return "t" if eighths == 1 else "tdg"
        return f"{_NAMES[kind]}({self.symbolic(phase) if isinstance(phase, Symbolic) else _angle(phase)})"


class _Version2(_Writer):
    version = 2
    first_letter = "[a-z]"
    measurement = "measure {qubit} -> {bit};"

    def declarations(self) -> Iterator[str]:
        yield from (f"qreg {name}[{size}];" for name, size in self.qubit_registers)
        yield from (f"creg {name}[{size}];" for name, size in self.bit_registers)

    def conditional(self, step: Conditional) -> Iterator[str]:
        register = self.register_of(step.bits)
        # Each statement tests the register anew, so only the last may write to it.
        rewrites = any(isinstance(part, Measure) and part.bit in step.bits for part in step.body[:-1])
        nests = any(isinstance(part, Conditional) for part in step.body)
        if register is None or step.otherwise or step.repeats or rewrites or nests:
            raise InputError(
                "OpenQASM 2's conditions test a whole register, guard one operation and have no 'else'. "
                "Write this circuit as OpenQASM 3."
            )
        for part in step.body:
            guard = "" if isinstance(part, Barrier) else f"if ({register}=={step.value}) "
            yield from (guard + statement for statement in self.statements([part]))

    def symbolic(self, phase: Symbolic) -> str:
        raise InputError("OpenQASM 2 has no symbolic angles. Bind them, or write this circuit as OpenQASM 3.")


class _Version3(_Writer):
    version = 3
    first_letter = r"[^\W\d]"
    measurement = "{bit} = measure {qubit};"

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        used = program.variables
        names = dict.fromkeys([*(parameter.name for parameter in program.names.parameters), *used])
        # The names that are legal have the first pick, and so are kept.
        legal = {name: self.claim(name) for name in sorted(names, key=lambda name: not name.isidentifier())}
        self.inputs = {name: legal[name] for name in names}
        self._unused = [name for name in names if name not in used]

    def declarations(self) -> Iterator[str]:
        yield from (f"input float[64] {name};" for name in self.inputs.values())
        yield from (f"qubit[{size}] {name};" for name, size in self.qubit_registers)
        yield from (f"bit[{size}] {name};" for name, size in self.bit_registers)
        yield from self._gphase()
        # A reader forgets an input that nothing uses, and then what binds the source would not bind this.
        yield from (f"gphase(0*{self.inputs[name]});" for name in self._unused)

    def conditional(self, step: Conditional) -> Iterator[str]:
        keyword, is_equal = ("while", not step.otherwise) if step.repeats else ("if", True)
        if step.repeats:
            step = replace(step, body=step.body + step.otherwise, otherwise=())
        if register := self.register_of(step.bits):
            yield f"{keyword} ({register} {'==' if is_equal else '!='} {step.value}) {{"
        elif len(step.bits) == 1:
            yield f"{keyword} ({'' if step.value == is_equal else '!'}{self.bits[step.bits[0]]}) {{"
        else:
            raise InputError(
                "A condition tests a register that overlaps another. Give each bit one register."
            )
        yield from self._block(step.body)
        if step.otherwise:
            yield "} else {"
            yield from self._block(step.otherwise)
        yield "}"

    def symbolic(self, phase: Symbolic) -> str:
        terms = self._terms(phase * PI)
        return _sum([*terms, _angle(phase.constant)] if phase.constant else terms)

    def _block(self, steps: Sequence[Step]) -> Iterator[str]:
        """Write a branch. No experiment can see its global phase, which is left out."""
        outside, self.global_phases = self.global_phases, []
        yield from (f"  {statement}" for statement in self.statements(steps))
        self.global_phases = outside

    def _gphase(self) -> Iterator[str]:
        """Give each term a statement, since readers recurse on a long sum."""
        phase = total(self.global_phases)
        if constant := float(constant_of(phase)) % 2:
            yield f"gphase({_angle(constant)});"
        yield from (f"gphase({term});" for term in self._terms(phase * PI))

    def _terms(self, value: Value) -> list[str]:
        return [
            {1.0: "", -1.0: "-"}.get(float(coefficient), f"{_number(coefficient)}*") + self._atom(atom)
            for coefficient, atom in terms_of(value)
        ]

    def _atom(self, atom: Atom) -> str:
        if isinstance(atom, Variable):
            return self.inputs[atom.name]
        if atom.function == "sign":
            raise InputError(
                "OpenQASM 3 has no sign function. Bind the parameters first, or use to_qiskit()."
            )
        arguments = [self._argument(argument) for argument in atom.arguments]
        if atom.function == "*":
            return "*".join(text if text.isidentifier() else f"({text})" for text in arguments)
        return _FUNCTIONS.get(atom.function, atom.function + "({})").format(*arguments)

    def _argument(self, value: Value) -> str:
        terms, constant = self._terms(value), constant_of(value)
        return _sum([*terms, _number(constant)] if constant or not terms else terms)


def _sum(terms: Sequence[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ")


def _members(registers: Sequence[Register]) -> list[str]:
    return [f"{name}[{index}]" for name, size in registers for index in range(size)]


def _angle(phase: Fraction | float) -> str:
    """Spell a phase in radians.

    >>> _angle(Fraction(-3, 8)), _angle(Fraction(1, 16)), _angle(1e-6 / math.pi)
    ('-3*pi/8', 'pi/16', '1.0e-06')
    """
    if isinstance(phase, Fraction) and max(abs(phase.numerator), phase.denominator) < _LARGEST_INTEGER:
        multiple = {1: "pi", -1: "-pi"}.get(phase.numerator, f"{phase.numerator}*pi")
        return multiple if phase.denominator == 1 else f"{multiple}/{phase.denominator}"
    return _number(math.pi * phase)


def _number(number: Fraction | float) -> str:
    digits = repr(float(number))
    return digits if "." in digits else digits.replace("e", ".0e")  # OpenQASM 2 needs the point.
