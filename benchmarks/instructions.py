"""Count the popcount and packed vector instructions in the busiest kernels, on x86.

python benchmarks/instructions.py
"""

import os
import re
import tempfile
from pathlib import Path

CIRCUITS = Path(__file__).parent.parent / "circuits"
POPCOUNT = re.compile(r"\tv?popcnt")
VECTOR = re.compile(r"\tv(p(xor|and|or|add|sub|min|max)\w*|(xor|and|andn|or|add|mul)ps)\t.*%[yz]mm")


def main():
    import zxroute
    from zxroute.runtime.jit import KERNELS

    zxroute.route(CIRCUITS / "adder_4.qasm", "heavy-hex:3")
    zxroute.reduce_t_count(CIRCUITS / "gf16_multiplier.qc", ancillas=True)
    zxroute.synthesize_cnots([[0, 1, 1], [1, 1, 0], [1, 1, 1]], "line:3", strategy="rowcol")
    print("| Kernel | Popcounts | Vector operations |")
    for kernel in KERNELS:
        assembly = "".join(kernel.inspect_asm().values())
        counts = [len(pattern.findall(assembly)) for pattern in (POPCOUNT, VECTOR)]
        if any(counts):
            print(f"| {kernel.__module__}.{kernel.__name__} | {counts[0]} | {counts[1]} |")


if __name__ == "__main__":
    # numba cannot show the code of a kernel that it took from its cache, and reads this as it is imported.
    with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        main()
