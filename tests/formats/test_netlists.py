import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import same_unitary
from qiskit import QuantumCircuit
from qiskit.circuit import library

import zxroute
from zxroute import FormatError

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)

WIRES = "abcde"
QC = ".v a b c d e\nBEGIN\n{}\nEND\n"
REAL = ".numvars 5\n.variables a b c d e\n.begin\n{}\n.end\n"
MODULE = ".module m\n.variables x y\n.begin\nt2 -x y\nt1 x\n.end\n"
TEMPLATES = {".qc": QC, ".tfc": QC, ".real": REAL}
MEANINGS = {
    ".qc": {
        "tof": library.XGate(),
        "Zd": library.ZGate(),
        "Y": library.YGate(),
        "H": library.HGate(),
        "P": library.SGate(),
        "S*": library.SdgGate(),
        "T": library.TGate(),
        "T*": library.TdgGate(),
        "V": library.SXGate(),
        "swap": library.SwapGate(),
    },
    ".tfc": {"t{}": library.XGate(), "f{}": library.SwapGate()},
    ".real": {
        "t{}": library.XGate(),
        "f{}": library.SwapGate(),
        "v": library.SXGate(),
        "v+": library.SXdgGate(),
    },
}


@st.composite
def netlists(draw):
    """Draw a file's suffix, its bytes as someone might save it, and the circuit that it means."""
    suffix = draw(st.sampled_from(sorted(MEANINGS)))
    circuit, lines = QuantumCircuit(5), []
    for name in draw(st.lists(st.sampled_from(sorted(MEANINGS[suffix])), min_size=1, max_size=3)):
        gate = MEANINGS[suffix][name]
        fires_on = draw(st.lists(st.booleans(), max_size=5 - gate.num_qubits))
        qubits = draw(st.permutations(range(5)))[: len(fires_on) + gate.num_qubits]
        if fires_on:
            state = sum(value << place for place, value in enumerate(fires_on))
            gate = gate.control(len(fires_on), ctrl_state=state, annotated=True)
        circuit.append(gate, qubits)
        words = [WIRES[qubit] for qubit in qubits]
        for place, value in enumerate(fires_on):
            words[place] = (
                words[place] if value else ("-{}" if suffix == ".real" else "{}'").format(words[place])
            )
        line = f"{name.format(len(qubits))} {(',' if suffix == '.tfc' else ' ').join(words)}"
        lines.append(draw(st.sampled_from([str, str.upper, str.lower]))(line))
    text = TEMPLATES[suffix].format("\n".join(lines))
    text = text.replace(" ", draw(st.sampled_from([" ", "\t", "  "])))
    text = text.replace("\n", draw(st.sampled_from(["\n", "\r\n", " \n\n ", " # END é\n"])))
    return suffix, text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "latin-1"]))), circuit


@pytest.mark.slow
@seeded
@given(netlists())
def test_a_file_means_what_its_gates_say(read, case):
    suffix, data, circuit = case
    assert same_unitary(read(data, suffix), circuit)


PIECES = st.sampled_from([".v", ".end", ".define", "BEGIN", "END", *"f^2t3pabc-'(#", *"  \n" * 3])


@settings(seeded, max_examples=300)
@given(st.sampled_from(sorted(TEMPLATES)), st.lists(PIECES))
def test_any_jumble_is_read_or_refused(load_text, suffix, words):
    with contextlib.suppress(FormatError):
        assert load_text(TEMPLATES[suffix].format("".join(words)), suffix).n_qubits >= 5


@pytest.mark.parametrize(
    ("suffix", "text", "plain"),
    [
        (".real", REAL.format("p a b c"), "tof a b c\ntof a b"),
        (".real", REAL.format("pi3 a b c"), "tof a b\ntof a b c"),
        (".real", ".variables a b c d e\n.define p x y\nv x y\n.enddefine\nt1 b", "X b"),
        (".real", MODULE + REAL.format("m e a\nM -c b d"), "tof e' a\nX e\ntof c' b' d\ntof c' b"),
        (
            ".quipper",
            'Inputs: 0:Qbit, 1:Qbit, 2:Qbit\nComment["a"](0:"x")\nQInit1(4)\nQGate["T"]*(0) with nocontrol\n'
            'QGate["not"](1) with controls=[+0,-4] with nocontrol\nQRot["exp(-i%Z)",0.7853981633974483](2)\n'
            'QGate["swap"](0,2)\nQTerm1(4)\nOutputs: 0:Qbit, 1:Qbit, 2:Qbit',
            "T* a\ntof a e b\nS c\nswap a c",
        ),
        (".qc", ".i e\n.v a b\n.v c d e\n.ol x\nT a", "T a"),
        (".qc", ".v a b c d e\nBEGIN g (x y)\nT x\ntof x y\nEND g\nBEGIN\ng^2 e a\nEND", "S e"),
    ],
)
def test_shorthands(read, suffix, text, plain):
    assert same_unitary(read(text, suffix), read(QC.format(plain), ".qc"))


def test_a_module_in_a_file_of_its_own(tmp_path):
    (tmp_path / "part.real").write_text(".variables x y\n.begin\nt2 x y\n.end")
    (tmp_path / "main.real").write_text(".module part part.real\n" + REAL.format("part a c b"))
    (tmp_path / "plain").write_text(REAL.format("t3 a c b"))
    assert zxroute.verify(tmp_path / "main.real", tmp_path / "plain")


def nested(levels, repeats):
    calls = "".join(f"BEGIN g{n + 1}(a)\ng{n}^{repeats} a\nEND\n" for n in range(levels))
    return f".v a\nBEGIN g0(a)\nEND\n{calls}"


MANY = " ".join(f"w{index}" for index in range(400))


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        (".qc", QC.format("frob a"), "3: Unknown gate 'frob'"),
        (".qc", QC.format("H x"), "3: The wire 'x' is not declared"),
        (".qc", ".v ab Ab\nH AB", "2: The wire 'AB' is not declared"),
        (".qc", QC.format("Z a b a"), "3: .* names a wire twice"),
        (".qc", QC.format("t3 a b"), "3: .* cannot act on 2 wires"),
        (".qc", QC.format("swap a"), "3: .* cannot act on 1 wires"),
        (".qc", QC.format("tof a b'"), "3: A target .* is negated"),
        (".qc", ".v a a", "1: .* declared twice"),
        (".qc", "BEGIN\nH a\nEND", "2: A gate comes before any wire"),
        (".qc", "# nothing", " The file declares no wires"),
        (".qc", ".v a\nBEGIN\nH a", "2: This BEGIN has no END"),
        (".qc", QC.format("BEGIN"), "2: .* before the next BEGIN"),
        (".qc", QC.format("") + "H a", "5: There is text after"),
        (".qc", nested(0, 1) + "g0 a'", "4: The subcircuit 'g0' takes 1 plain wires"),
        (".qc", nested(9, 1000), ".* limit of 10,000,000 gates"),
        (".qc", nested(99, 1), ".* limit of 64 levels"),
        (".qc", ".v " + " ".join(map(str, range(20_001))), "1: .* limit of 20,000 qubits"),
        (".real", f".variables {MANY}\nt400 {MANY}", "2: .* limit of 10,000,000 gates"),
        (".real", REAL.format("").replace("5", "4"), "1: '.numvars' is not the 5"),
        (".real", REAL.format("").replace(".end", ""), "3: This '.begin' has no '.end'"),
        (".real", REAL.format("") + "t1 a", "6: There is text after"),
        (".real", REAL.format(".module m"), "4: The file declares no wires"),
        (".real", ".module m absent.real", "1: .* not under the circuit's own folder"),
        (".real", MODULE + REAL.format("m a"), "10: The module 'm' takes 2 plain wires"),
        (".quipper", 'Inputs: 0:Qbit\nQGate["W"](0)', "2: The gate 'w' is not supported"),
        (".quipper", 'Inputs: 0:Qbit\nQGate["H"](1)', "2: .* has not been started"),
        (".quipper", "Inputs: 0:Qbit\nQMeas(0)", "2: .* Remove measurements"),
        (".real", "t1 a", "1: A gate comes before any wire"),
        (".real", ".version 1.0", " The file declares no wires"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_is_named_with_its_line(load_text, suffix, text, message):
    with pytest.raises(FormatError, match=f"circuit{suffix}:{message}"):
        load_text(text, suffix)
