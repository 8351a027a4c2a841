"""Route generated wide circuits onto devices of over 100 qubits, beside Qiskit at level 3.

python benchmarks/hardware.py --objective depth
"""

import argparse
import itertools
import time
from functools import partial
from statistics import geometric_mean

from qiskit import transpile
from qiskit.transpiler import CouplingMap
from workloads import WORKLOADS

import zxroute
from zxroute.device.resolve import as_device

BASES = {"cx": ["cx", "u"], "rzz": ["cz", "rzz", "rz", "rx", "sx", "x"], "iswap": ["iswap", "rz", "sx", "x"]}


def by_qiskit(circuit, coupling, basis, **plugins):
    options = {"optimization_level": 3, "qubits_initially_zero": False, "seed_transpiler": 0}
    return transpile(circuit, coupling_map=coupling, basis_gates=BASES[basis], **options, **plugins)


def by_zxroute(circuit, coupling, basis, **options):
    if basis == "cx":
        return zxroute.route(circuit, coupling, **options).to_qiskit()
    circuit = circuit.copy()
    circuit.metadata = {"zxroute": options}
    return by_qiskit(circuit, coupling, basis, layout_method="zxroute", routing_method="zxroute")


def measure(compile_for, circuit, coupling):
    start = time.perf_counter()
    result = compile_for(circuit, coupling)
    seconds = time.perf_counter() - start
    return result.size(is_two_qubit_gate), result.depth(is_two_qubit_gate), seconds


def is_two_qubit_gate(instruction):
    return len(instruction.qubits) == 2 and instruction.name != "barrier"


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--devices", nargs="+", default=["eagle", "willow"])
    parser.add_argument("--effort", type=int, default=1)
    parser.add_argument("--objective", default="count")
    parser.add_argument(
        "--basis", choices=BASES, default="cx", help="other than cx, it goes through the plugins"
    )
    options = parser.parse_args()
    ours = partial(by_zxroute, basis=options.basis, effort=options.effort, objective=options.objective)
    compilers, rows = (ours, partial(by_qiskit, basis=options.basis)), []
    print("| Circuit | Device | Gates | Qiskit's | Depth | Qiskit's | Seconds | Qiskit's |")
    for (name, build), device in itertools.product(WORKLOADS.items(), options.devices):
        coupling = CouplingMap([edge[::way] for edge in as_device(device).edges for way in (1, -1)])
        circuit = build()
        if device == options.devices[0]:  # so that no timed run loads a kernel
            zxroute.route(circuit, coupling, effort=0)
        rows.append(list(zip(*(measure(each, circuit, coupling) for each in compilers), strict=True)))
        print(
            "|",
            name,
            "|",
            device,
            "|",
            *(f"{value:.5g} |" for pair in rows[-1] for value in pair),
            flush=True,
        )
    for label, pairs in zip(("gates", "depth", "time"), zip(*rows, strict=True), strict=True):
        ratios = [own / peer for own, peer in pairs]
        total = sum(own for own, _ in pairs) / sum(peer for _, peer in pairs)
        print(f"{label}: mean {geometric_mean(ratios):.3f}, worst {max(ratios):.2f}, in total {total:.2f}")


if __name__ == "__main__":
    main()
