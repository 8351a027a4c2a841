"""The kernels that `route` needs last, called on a tiny circuit. A second process runs this on first use."""

import numpy as np

from zxroute.circuit.builder import Builder
from zxroute.circuit.layout import Layout
from zxroute.circuit.program import Program
from zxroute.cost.model import count_model
from zxroute.device.model import Device
from zxroute.passes.blocks import blocks_of
from zxroute.pauli.skeleton import skeleton_of
from zxroute.runtime.ahead import compile_ahead
from zxroute.search import engine
from zxroute.search.config import SearchConfig
from zxroute.search.peephole import Peephole
from zxroute.search.solver import Solver
from zxroute.search.stream import stream_of
from zxroute.verification.compare import prove_in_place

_MODULES = [
    f"zxroute.{name}"
    for name in ("passes.blocks", "search.engine", "search.peeling", "search.stream", "search.window.search")
]


def share_compiling() -> None:
    compile_ahead(__name__, engine.advance, _MODULES)


def _call_kernels() -> None:
    builder, stop = Builder(3), np.zeros(1, dtype=np.bool_)
    builder.toffoli(0, 1, 2)
    gates, home, model = builder.build(), Layout.identity(3), count_model(Device([(0, 1), (1, 2)]))
    skeleton, config = skeleton_of(gates), SearchConfig(sparsest_peeling=0.0)
    blocks_of(skeleton, 3)
    route = Solver(model, config, stop).solve(stream_of(skeleton, 3, 0), home, home)
    assert route is not None  # Nothing stops it.
    Peephole(model).improve(route, 1.0, 0, stop)
    prove_in_place(Program.of(gates), Program.of(gates + gates + gates))


if __name__ == "__main__":
    _call_kernels()
