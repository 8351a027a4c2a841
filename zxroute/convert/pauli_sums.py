"""Reading sums of Pauli strings from Qiskit, OpenFermion, PennyLane and plain lists."""

import cmath
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Number
from typing import Any, TypeAlias

import numpy as np
from qiskit.circuit import ParameterExpression
from qiskit.quantum_info import Pauli, PauliList, SparseObservable, SparsePauliOp

from zxroute.circuit.symbols import PI, Value
from zxroute.convert.expressions import from_expression
from zxroute.errors import InputError
from zxroute.pauli.sums import Letters, PauliSum

Operator: TypeAlias = Any  # whatever `pauli_sum_of` takes

_LETTERS = "IXZY"
_ROUNDING = 1e-12  # An imaginary part below this share of the largest coefficient is taken for rounding.
_MOST_LETTERS = 1 << 30
_KINDS = (
    "a SparsePauliOp, a SparseObservable, OpenFermion's QubitOperator, a PennyLane sum of Paulis, "
    "or a list such as [('XXI', 0.5), ('IZZ', 1.0)]"
)


def pauli_sum_of(operator: Operator, what: str) -> PauliSum:
    """Read the terms of a Hermitian operator, in their order. In a string, qubit 0 is the last letter.

    Raises:
        InputError: It is of no known kind, a string is malformed, or a term is not Hermitian.
    """
    letters, given = _terms(operator, what)
    sizes = [abs(complex(each)) for each in given if isinstance(each, Number)]  # type: ignore[call-overload]
    slack = _ROUNDING * max(sizes, default=0.0)
    coefficients = (
        real_value(each, f"The coefficient of term {index} of the {what}", slack)
        for index, each in enumerate(given)
    )
    names_qubits = _is_pennylanes(operator) or _is_openfermions(operator)
    return PauliSum(letters, tuple(coefficients), parameters_of(given), has_width=not names_qubits)


def real_value(given: Any, what: str, slack: float = 0.0) -> Value:
    """Read a real number, or an expression of Qiskit's parameters."""
    if isinstance(given, ParameterExpression) and given.parameters:
        try:
            return from_expression(given) * PI
        except InputError:
            raise InputError(
                f"{what} is {given}, which is not real. Only Hermitian terms can be used."
            ) from None
    try:
        number = complex(None if isinstance(given, str) else given)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} is {given!r}. Give a real number, or a Qiskit Parameter.") from None
    if not cmath.isfinite(number):
        raise InputError(f"{what} is {given}, which is not finite. Give a real number.")
    if abs(number.imag) > slack:
        raise InputError(f"{what} is {given}, which is not real. Only Hermitian terms can be used.")
    return number.real


def parameters_of(values: Iterable[Any]) -> tuple[Any, ...]:
    found = (each for value in values if isinstance(value, ParameterExpression) for each in value.parameters)
    return tuple(dict.fromkeys(found))


def to_sparse_pauli_op(terms: PauliSum) -> SparsePauliOp:
    """Convert a sum that has no symbols."""
    if not len(terms.letters):
        return SparsePauliOp("I" * terms.n_qubits, 0.0)
    paulis = PauliList.from_symplectic(terms.letters >> 1 == 1, terms.letters & 1 == 1)
    return SparsePauliOp(paulis, np.array(terms.coefficients, dtype=np.complex128))


def _terms(operator: Operator, what: str) -> tuple[Letters, Sequence[Any]]:
    if isinstance(operator, Pauli):
        operator = SparsePauliOp(operator)
    if isinstance(operator, SparsePauliOp):
        paulis = operator.paulis
        phases = [(1, -1j, -1, 1j)[phase] for phase in paulis.phase.tolist()]
        given = [
            each if phase == 1 else each * phase for each, phase in zip(operator.coeffs, phases, strict=True)
        ]
        return (paulis.x + 2 * paulis.z).astype(np.uint8), given
    if isinstance(operator, SparseObservable):
        listed = operator.to_sparse_list()
        words = [list(zip(qubits, letters, strict=True)) for letters, qubits, _ in listed]
        return _from_words(words, operator.num_qubits, what), [each for *_, each in listed]
    if _is_pennylanes(operator):
        return _from_pennylane(operator, what)
    if _is_openfermions(operator):
        return _from_words(list(operator.terms), 0, what), list(operator.terms.values())
    return _from_list([(operator, 1.0)] if isinstance(operator, str) else operator, what)


def _is_pennylanes(operator: object) -> bool:
    return type(operator).__module__.partition(".")[0] == "pennylane"


def _is_openfermions(operator: object) -> bool:
    return isinstance(getattr(operator, "terms", None), Mapping)


def _from_pennylane(operator: Any, what: str) -> tuple[Letters, Sequence[Any]]:
    """A sum keeps its own terms, even equal ones, if each is a Pauli word."""
    sentence = getattr(operator, "pauli_rep", None)
    if sentence is None:
        raise InputError(f"The {what} is not a sum of Paulis. Convert it with pennylane.pauli_decompose.")
    terms = list(sentence.items())
    if len(getattr(operator, "operands", ())) > 1:
        own = [(scale, part.pauli_rep) for scale, part in zip(*operator.terms(), strict=True)]
        terms = [(word, scale * factor) for scale, part in own for word, factor in part.items()]
    wires = list(operator.wires)
    is_numbered = all(isinstance(wire, Integral) and int(wire) >= 0 for wire in wires)
    number = {wire: int(wire) if is_numbered else index for index, wire in enumerate(wires)}
    words = [[(number[wire], letter) for wire, letter in word.items()] for word, _ in terms]
    return _from_words(words, max(number.values(), default=0) + 1, what), [each for _, each in terms]


def _from_list(given: Any, what: str) -> tuple[Letters, Sequence[Any]]:
    try:
        pairs = [(label, each) for label, each in (given.items() if isinstance(given, Mapping) else given)]
        labels = [label.upper() for label, _ in pairs if isinstance(label, str)]
    except (TypeError, ValueError):
        pairs, labels = [], []
    if not pairs or len(labels) < len(pairs) or any(isinstance(each, str) for _, each in pairs):
        raise InputError(f"The {what} {str(given)[:60]} has no Pauli terms to read. Give {_KINDS}.")
    for index, label in enumerate(labels):
        if len(label) != len(labels[0]):
            raise InputError(
                f"The strings of the {what} differ in length: term 0 has {len(labels[0])} letters and term "
                f"{index} has {len(label)}. Pad them with I."
            )
    words = [list(enumerate(reversed(label))) for label in labels]
    return _from_words(words, len(labels[0]), what), [each for _, each in pairs]


def _from_words(words: Sequence[Sequence[tuple[int, str]]], n_qubits: int, what: str) -> Letters:
    n_qubits = max(n_qubits, 1, *(qubit + 1 for word in words for qubit, _ in word))
    if n_qubits * len(words) > _MOST_LETTERS:
        raise InputError(
            f"The {what} has {len(words)} terms on {n_qubits} qubits, which is too many. Split it."
        )
    letters = np.zeros((len(words), n_qubits), np.uint8)
    for index, word in enumerate(words):
        for qubit, letter in word:
            if letter not in tuple(_LETTERS):
                raise InputError(
                    f"Term {index} of the {what} has {letter!r}, which is not I, X, Y or Z. Write it in "
                    "Paulis first, as SparseObservable.as_paulis and OpenFermion's jordan_wigner do."
                )
            letters[index, qubit] = _LETTERS.index(letter)
    return letters
