"""Fuzz the readers with atheris. A file must give a circuit, a diagram or a device, or a `FormatError`.

python -m fuzz.parsers .qasm -max_total_time=300

The first argument is a suffix, and the others go to libFuzzer. A failing input is left in crash-*.
"""

import contextlib
import logging
import re
import sys
import tempfile
from pathlib import Path

_ROOT = Path(__file__).parent.parent
SEEDS = {
    ".qasm": [
        "OPENQASM 2.0; qreg q[2]; creg c[2]; gate g(a) x, y { rzz(a/2) x, y; } g(pi) q[0], q[1];"
        "gphase(1) q[0]; ZZ q[0], q[1]; measure q -> c; if (c == 1) h q;",
        'OPENQASM 3; include "stdgates.inc"; const int n = 2; qubit[n] q; bit[n] c; input float a;\n@note\n'
        "for int i in [0:n-1] { pow(2) @ negctrl @ rx(a) q[i], q[1-i]; } delay[2ns] q; let r = q[0:1];",
        "qubit[2] q; bit[2] c; def m(qubit a, int k) -> bit { bit b = measure a; return b; }"
        "c[0] = m(q[0], 1); while (c != 1) c = measure q; if (c[0] && !c[1]) x q;"
        "switch (c) { case 1 { h q; } default { } }",
        "qubit q; int i = 0; while (i < 2) { i += 1; box { U(1, i, 0) q; } }\n"
        "#pragma braket unitary([[0, 1im], [1im, 0]]) q\n",
    ],
    ".qc": [".v a b c\nBEGIN g(x y)\ntof x' y\nEND g\nBEGIN\nH a\ng^2 a c\nt3 a,b,c\nZ a b\nEND"],
    ".real": [
        ".numvars 3\n.variables a b c\n.module m\n.variables x\n.begin\nv x\n.end\n"
        ".begin\nm -a b\np a b c\n.end"
    ],
    ".quipper": [
        'Inputs: 0:Qbit\nQInit1(1)\nQGate["T"]*(0) with controls=[-1]\nQRot["exp(-i%Z)",0.5](1)\nQTerm1(1)'
    ],
    ".stim": ["RX 0\nREPEAT 2 {\nCZ 0 1\nMPP !X0*Z1\n}\nCX rec[-1] 1\nMPAD 0\nDETECTOR rec[-1]"],
    ".qgraph": [path.read_text() for path in sorted((_ROOT / "tests/awkward/files").glob("*.qgraph"))],
    ".json": [
        '{"version": 1, "qubits": 3, "edges": [[0, 1], [2, 1]], "directed": true, "gates": ["cz"], '
        '"errors": [[0, 1, 0.1]], "readout_errors": [0.1, null], "one_qubit_errors": [1]}'
    ],
}


def read(path, data):
    import zxroute
    from zxroute.device.resolve import as_device

    path.write_bytes(data)
    with contextlib.suppress(zxroute.FormatError):
        return as_device(path) if path.suffix == ".json" else zxroute.load(path)
    return None


def main():
    import atheris

    suffix, logging.root.manager.disable = sys.argv.pop(1), logging.WARNING
    ours = ["zxroute.formats", "zxroute.io", "zxroute.device.files", "zxroute.circuit.conditions"]
    with tempfile.TemporaryDirectory() as folder:
        (corpus := Path(folder, "corpus")).mkdir()
        path = Path(folder, f"input{suffix}")
        with atheris.instrument_imports(include=ours):
            for index, seed in enumerate(SEEDS[suffix]):
                read(path, seed.encode())
                (corpus / str(index)).write_text(seed)
        # A file that is large but within the limits is only slow, so they are lowered.
        from zxroute.formats import limits

        for name in ("QUBITS", "BITS", "GATES", "TURNS"):
            setattr(limits, name, getattr(limits, name)._replace(most=2000))
        words = {word for seed in SEEDS[suffix] for word in re.findall(r"[\w.#]{2,20}", seed, re.ASCII)}
        Path(folder, "words").write_text("".join(f'"{word}"\n' for word in sorted(words)))
        options = [f"-dict={folder}/words", "-max_len=2000", "-timeout=120", *sys.argv[1:]]
        atheris.Setup([sys.argv[0], *options, str(corpus)], lambda data: read(path, data))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
