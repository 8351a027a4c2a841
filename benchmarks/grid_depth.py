"""Plot the depth of CNOT circuits for n qubits on n by n grids, with clean ancillas and by ROWCOL.

python benchmarks/grid_depth.py [PICTURE]
"""

import argparse
import math
import statistics

import matplotlib.pyplot as plt
from elimination import dense_matrix

import zxroute

WIDTHS = (*range(4, 24), *range(24, 65, 4))
N_MATRICES = 5


def depths(n_qubits, seed):
    """ROWCOL needs no ancilla, so it gets the squarest corner of the grid that holds n qubits."""
    matrix, side = dense_matrix(n_qubits, seed), math.isqrt(n_qubits - 1) + 1
    shallow = zxroute.synthesize_cnots_with_ancillas(matrix, f"grid:{n_qubits}x{n_qubits}")
    plain = zxroute.synthesize_cnots(matrix, f"grid:{side}x{side}", strategy="rowcol")
    return shallow.two_qubit_depth, plain.two_qubit_depth


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("picture", nargs="?", default="docs/grid-depth.png")
    picture = parser.parse_args().picture
    means = {}
    for width in WIDTHS:
        runs = [depths(width, seed) for seed in range(N_MATRICES)]
        means[width] = [statistics.mean(column) for column in zip(*runs, strict=True)]
        print(f"n = {width:2}: {means[width][0]:6.0f} with ancillas, {means[width][1]:6.0f} by ROWCOL")
    last_loss = max(width for width, (shallow, plain) in means.items() if shallow >= plain)
    first_win = WIDTHS[WIDTHS.index(last_loss) + 1]

    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    axes.plot(WIDTHS, [plain for _, plain in means.values()], "s-", ms=3, label="ROWCOL, no ancillas")
    axes.plot(WIDTHS, [shallow for shallow, _ in means.values()], "o-", ms=3, label="Clean ancillas")
    axes.axvline(first_win, color="grey", linestyle=":", label=f"Ancillas win from n = {first_win}")
    axes.set(xlabel="Qubits n, on an n × n grid", ylabel=f"CNOT depth, mean of {N_MATRICES} random matrices")
    axes.set_ylim(bottom=0)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower right")
    figure.savefig(picture, dpi=120)


if __name__ == "__main__":
    main()
