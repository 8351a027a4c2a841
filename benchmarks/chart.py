"""The README's chart, which peers.py draws."""

import statistics

import matplotlib.pyplot as plt
import numpy as np

LABELS = {
    "effort-2": "zxroute, effort 2",
    "zxroute": "zxroute",
    "effort-0": "zxroute, effort 0",
    "best peer": "Best peer for each case",
    "tket": "TKET",
    "tket-pauli": "TKET Pauli synthesis + Qiskit",
    "pyzx-teleport": "PyZX teleportation + Qiskit",
    "pyzx-extract": "PyZX extraction + Qiskit",
}
N_OURS = 3
TICKS = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8)


def draw(ratios, picture):
    """Draw a dot for each case, from a mapping of each pipeline to its gates divided by Qiskit's."""
    names, rng = [name for name in LABELS if name in ratios], np.random.default_rng(0)
    figure, axes = plt.subplots(figsize=(8, 1.2 + 0.4 * len(names)), layout="constrained")
    for row, name in enumerate(names):
        colour = "#1f6fb2" if name in list(LABELS)[:N_OURS] else "#8a8a8a"
        shown, mean = np.clip(ratios[name], TICKS[0], TICKS[-1]), statistics.geometric_mean(ratios[name])
        axes.scatter(shown, row + rng.uniform(-0.22, 0.22, len(shown)), s=9, c=colour, alpha=0.5, lw=0)
        axes.plot([mean, mean], [row - 0.34, row + 0.34], color="black", lw=2)
        axes.text(1.02, row, f"{mean:.2f}", transform=axes.get_yaxis_transform(), va="center", weight="bold")
    axes.axvline(1, color="black", lw=0.8, linestyle=":")
    axes.set_xscale("log")
    axes.set_xticks(TICKS, ["≤ 1/16", "1/8", "1/4", "1/2", "1", "2", "4", "≥ 8"])
    axes.set_yticks(range(len(names)), [LABELS[name] for name in names])
    axes.minorticks_off()
    axes.invert_yaxis()
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.set_xlabel(
        "Two-qubit gates, relative to Qiskit at level 3. A dot is a case; a bar, their geometric mean."
    )
    figure.savefig(picture, dpi=120)
