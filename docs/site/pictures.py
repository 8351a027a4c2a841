"""Draw the pictures of the search guide. Qiskit works out the Paulis."""

from itertools import product
from pathlib import Path

from matplotlib.figure import Figure
from qiskit.quantum_info import Clifford, Operator, Pauli

DOCS = Path(__file__).parents[1]
ROWS = {"A": "ZZZ", "B": "ZXZ"}
COLORS = {"I": "#eeeeee", "X": "#f4a6a0", "Y": "#f3d27a", "Z": "#a9dba5"}


def after(row, edge, axes):
    """Return `row` after C(P, Q) on the qubits `edge` and `edge + 1`, without its sign."""
    first, second = (
        Operator(Pauli(("I" * (edge + side) + axes[side]).ljust(3, "I")[::-1])) for side in (0, 1)
    )
    gate = (Operator(Pauli("III")) + first + second - first @ second) * 0.5
    return Pauli(row[::-1]).evolve(Clifford.from_operator(gate)).to_label().lstrip("-")[::-1]


def cost(row):
    span = row.strip("I")
    return len(span) - 1 + span.count("I")


def panel(axes, rows, title, *, is_best=False):
    for height, (name, row) in enumerate(rows.items()):
        axes.plot([0, 2], [-height] * 2, color="0.6", zorder=0)
        axes.scatter(range(3), [-height] * 3, s=420, c=[COLORS[each] for each in row], edgecolors="0.4")
        for place, text in [(-0.8, name), *enumerate(row), (3, f"cost {cost(row)}")]:
            axes.text(place, -height, text, ha="center", va="center_baseline")
    axes.set(xlim=(-1.2, 3.7), ylim=(-1.6, 0.6), xticks=[], yticks=[])
    axes.set_title(title, fontsize=11, fontweight="bold" if is_best else "normal")
    axes.spines[:].set(color="#1565c0" if is_best else "0.85", linewidth=2 if is_best else 1)


def main():
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    for axes, move in zip(figure.subplots(3, 3).flat, product("ZXY", repeat=2), strict=True):
        rows = {name: after(row, 0, move) for name, row in ROWS.items()}
        panel(axes, rows, "C({}, {})".format(*move), is_best=sum(map(cost, rows.values())) == 2)
    figure.savefig(DOCS / "search-moves.png", dpi=110)

    figure, rows = Figure(figsize=(8, 1.5), layout="constrained"), ROWS
    first, *others = figure.subplots(1, 3)
    panel(first, rows, "At the start")
    for edge, (axes, move) in enumerate(zip(others, ("ZY", "YZ"), strict=True)):
        rows = {name: after(row, edge, move) for name, row in rows.items()}
        panel(axes, rows, "After C({}, {}) on {} – {}".format(*move, edge, edge + 1))
    figure.savefig(DOCS / "search-path.png", dpi=110)


if __name__ == "__main__":
    main()
