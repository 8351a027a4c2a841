"""He, Guan and Ding's flow on a line, beside zxroute's own.

python benchmarks/he.py FOLDER

FOLDER holds RevLib's `.real` files.
"""

import sys
from pathlib import Path

import zxroute

print("| Circuit | T gates (depth) | CNOTs | T by `ctc` | CNOTs | CNOTs on a line |", end=" ")
print("T by default | CNOTs on a line |")
print("|---|---|---|---|---|---|---|---|")
for path in sorted(Path(sys.argv[1] if sys.argv[1:] else "circuits").glob("*.real")):
    mapped, line = zxroute.reduce_t_count(path, strategy="ctc"), f"line:{zxroute.load(path).n_qubits}"
    ours = zxroute.route(path, line, objective="t-count")
    given, theirs = mapped._before, zxroute.route(mapped, line, strategy="lookahead")
    cells = [
        f"{given.t_count} ({given.t_depth}) | {given.two_qubit_count}",
        f"{mapped.t_count} ({mapped.t_depth}) | {mapped.two_qubit_count} | {theirs.two_qubit_count}",
        f"{ours.t_count} ({ours.t_depth}) | {ours.two_qubit_count}",
    ]
    print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)
