"""Write the sample circuits beside this script: python circuits/generate.py"""

from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

# A gate's name in its format, then its qubits, with the target last.
Gate = tuple[str, *tuple[int, ...]]


def flip(*qubits: int) -> Gate:
    """Flip the last qubit if all the others are 1."""
    return ("flip", *qubits)


def toffoli_ladder(n_controls: int) -> list[Gate]:
    """The qubits are the controls, n - 2 ancillas that start and end in 0, and the target."""
    rungs = [flip(0, 1, n_controls)]
    rungs += [flip(index + 2, n_controls + index, n_controls + index + 1) for index in range(n_controls - 2)]
    return rungs + rungs[-2::-1]


def adder(n_bits: int) -> list[Gate]:
    """Add with a ripple of carries (Cuccaro et al., quant-ph/0410184).

    The qubits are the carry in, a, b and the carry out, with the low bits first. The sum replaces b.
    """
    columns = [(bit, 1 + n_bits + bit, 1 + bit) for bit in range(n_bits)]  # Each a holds the next carry.
    up = [gate for c, b, a in columns for gate in (flip(a, b), flip(a, c), flip(c, b, a))]
    down = [gate for c, b, a in columns[::-1] for gate in (flip(c, b, a), flip(a, c), flip(c, b))]
    return [*up, flip(n_bits, 2 * n_bits + 1), *down]


def field_multiplier(degree: int, middle: int) -> list[Gate]:
    """Multiply modulo x^degree + x^middle + 1. The qubits are a, b and c, and c gains a·b.

    For each bit of a, add b to c and then multiply b by x, which is one CNOT and a renaming.
    """
    b = list(range(degree, 2 * degree))
    gates, shifts = [], []
    for a in range(degree):
        if a:
            b.insert(0, b.pop())
            shifts.append(flip(b[0], b[middle]))
            gates.append(shifts[-1])
        gates += [flip(a, b[power], 2 * degree + power) for power in range(degree)]
    return gates + shifts[::-1]


def ncv_full_adder() -> list[Gate]:
    """Take (a, b, c, 0) to (a, b, sum, carry), with each Toffoli as five gates of the NCV library."""

    def toffoli(a: int, b: int, target: int) -> list[Gate]:
        return [("v", b, target), flip(a, b), ("v+", b, target), flip(a, b), ("v", a, target)]

    return [*toffoli(0, 1, 3), flip(0, 1), *toffoli(1, 2, 3), flip(1, 2), flip(0, 1)]


def fourier_transform(n_qubits: int) -> Iterator[Gate]:
    """Qubit 0 is the least significant, before and after."""
    for target in reversed(range(n_qubits)):
        yield ("h", target)
        for control in reversed(range(target)):
            yield (f"cu1(pi/{2 ** (target - control)})", control, target)
    for low in range(n_qubits // 2):
        high = n_qubits - 1 - low
        yield from (flip(low, high), flip(high, low), flip(low, high))


def max_cut_qaoa(n_qubits: int, angles: Sequence[tuple[object, object]]) -> Iterator[Gate]:
    """Cut a ring in which opposite vertices are joined too. Each layer has a cost and a mixing angle."""
    edges = [(vertex, (vertex + 1) % n_qubits) for vertex in range(n_qubits)]
    edges += [(vertex, vertex + n_qubits // 2) for vertex in range(n_qubits // 2)]
    yield from (("h", qubit) for qubit in range(n_qubits))
    for cost, mixing in angles:
        for first, second in edges:
            yield from (flip(first, second), (f"rz({cost})", second), flip(first, second))
        yield from ((f"rx({mixing})", qubit) for qubit in range(n_qubits))


def heisenberg_ring(n_qubits: int) -> Iterator[str]:
    for qubit, letter in product(range(n_qubits), "XYZ"):
        pair = qubit, (qubit + 1) % n_qubits
        yield "".join(letter if at in pair else "I" for at in reversed(range(n_qubits))) + " 1.0"


def qasm_statements(gates: Sequence[Gate]) -> Iterator[str]:
    for name, *qubits in gates:
        spelling = "c" * (len(qubits) - 1) + "x" if name == "flip" else name
        yield f"{spelling} {','.join(f'q[{qubit}]' for qubit in qubits)};"


def qasm2(title: str, gates: Sequence[Gate]) -> list[str]:
    header = [f"// {title}", "OPENQASM 2.0;", 'include "qelib1.inc";', f"qreg q[{width(gates)}];"]
    return [*header, *qasm_statements(gates)]


def qasm3(title: str, gates: Sequence[Gate], symbols: Sequence[str]) -> list[str]:
    header = [f"// {title}", "OPENQASM 3.0;", 'include "stdgates.inc";']
    inputs = [f"input float[64] {symbol};" for symbol in symbols]
    return [*header, *inputs, f"qubit[{width(gates)}] q;", *qasm_statements(gates)]


def qc(title: str, gates: Sequence[Gate], wires: Sequence[str]) -> list[str]:
    body = [f"tof {' '.join(wires[qubit] for qubit in qubits)}" for _, *qubits in gates]
    return [f"# {title}", f".v {' '.join(wires)}", "BEGIN", *body, "END"]


def tfc(title: str, gates: Sequence[Gate], wires: Sequence[str]) -> list[str]:
    body = [f"t{len(qubits)} {','.join(wires[qubit] for qubit in qubits)}" for _, *qubits in gates]
    return [f"# {title}", f".v {','.join(wires)}", "BEGIN", *body, "END"]


def real(title: str, gates: Sequence[Gate], wires: Sequence[str]) -> list[str]:
    header = [f"# {title}", ".version 1.0", f".numvars {len(wires)}", f".variables {' '.join(wires)}"]
    body = [
        " ".join([f"t{len(qubits)}" if name == "flip" else name, *(wires[qubit] for qubit in qubits)])
        for name, *qubits in gates
    ]
    return [*header, ".begin", *body, ".end"]


def width(gates: Sequence[Gate]) -> int:
    return 1 + max(qubit for _, *qubits in gates for qubit in qubits)


def numbered(letters: str, count: int) -> list[str]:
    return [f"{letter}{index}" for letter, index in product(letters, range(count))]


def samples() -> dict[str, str]:
    """Return the text of each sample, by its file's name."""
    files = {
        "adder_4.qasm": qasm2(
            "Adds a = q[1..4] and the carry q[0] to b = q[5..8], carrying into q[9].", adder(4)
        ),
        "adder_8.real": real(
            "Adds a and cin to b, carrying into cout.", adder(8), ["cin", *numbered("ab", 8), "cout"]
        ),
        "toffoli_ladder_4.qc": qc(
            "Flips t if every c is 1. Each a starts and ends in 0.",
            toffoli_ladder(4),
            [*numbered("c", 4), *numbered("a", 2), "t"],
        ),
        "toffoli_ladder_6.tfc": tfc(
            "Flips t if every c is 1. Each a starts and ends in 0.",
            toffoli_ladder(6),
            [*numbered("c", 6), *numbered("a", 4), "t"],
        ),
        "gf16_multiplier.qc": qc(
            "Adds a times b to c, modulo x^4 + x + 1.", field_multiplier(4, 1), numbered("abc", 4)
        ),
        "ncv_full_adder.real": real("Takes a b c 0 to a b sum carry.", ncv_full_adder(), "abcd"),
        "qft_8.qasm": qasm2(
            "The Fourier transform, with q[0] least significant.", list(fourier_transform(8))
        ),
        "qaoa_8.qasm": qasm2(
            "Two layers of QAOA for the maximum cut of a ring with its diameters.",
            list(max_cut_qaoa(8, [(-0.49, 1.11), (-0.9, 0.59)])),
        ),
        "qaoa_6_symbolic.qasm": qasm3(
            "One layer of QAOA for the maximum cut of a ring with its diameters.",
            list(max_cut_qaoa(6, [("gamma", "beta")])),
            ["gamma", "beta"],
        ),
        "heisenberg_6.txt": ["# The Heisenberg model on a ring of six spins.", *heisenberg_ring(6)],
    }
    return {name: "\n".join([*lines, ""]) for name, lines in files.items()}


if __name__ == "__main__":
    for file_name, text in samples().items():
        Path(__file__).with_name(file_name).write_text(text, newline="\n")
