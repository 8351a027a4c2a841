"""The plain extraction, recorded move by move, for study and for `draw`."""

from dataclasses import dataclass, field

from zxroute.device.model import Device
from zxroute.device.region import home_region
from zxroute.device.resolve import Arch, as_device
from zxroute.errors import check_choice
from zxroute.runtime.arrays import Ints
from zxroute.synthesis.extraction.plain import PlainMover
from zxroute.synthesis.linear.strategies import STRATEGIES, eliminate
from zxroute.zx.diagram import Graph, sweep_freely
from zxroute.zx.frontier import Frontier
from zxroute.zx.picture import Picture, behind_frontier, laid_out


@dataclass(frozen=True, eq=False)
class ExtractionStep:
    """One move of the frontier.

    Attributes:
        vertex: The spider that it passes, in the graph-like diagram. The last step has None: it undoes
            the parity matrix that is left.
        additions: The row additions (control, target) that it takes, as qubits of the device.
    """

    vertex: int | None
    additions: tuple[tuple[int, int], ...]
    device: Device
    _picture: Picture = field(repr=False)  # of the diagram before the move


def trace_extraction(g: Graph, arch: Arch, *, strategy: str = "rowcol") -> list[ExtractionStep]:
    """Return the moves of `extract_circuit(g, arch=arch, strategy=strategy, effort=0)`. `draw` shows them.

    Raises:
        InputError: `g` is not a unitary's diagram with flow, or `strategy` is no elimination.
        DeviceError: `g` does not fit on `arch`.

    Examples:
        >>> import pyzx
        >>> circuit = pyzx.Circuit(3)
        >>> circuit.add_gate("CNOT", 0, 2)
        >>> sum(len(step.additions) for step in trace_extraction(circuit.to_graph(), "line:3")) >= 4
        True
    """
    check_choice("strategy", strategy, STRATEGIES)
    device = as_device(arch)
    region = home_region(device, max(len(g.outputs()), 1), "diagram")
    frontier = Frontier(sweep_freely(g, region.device.n_qubits).graph, region.device.n_qubits)
    mover, found = PlainMover(region.device, strategy, True, 2), []
    while moves := frontier.moves():
        additions, spider = mover.choice(moves)
        found.append((spider, additions, frontier.edges(), frontier.frontier_edges()))
        frontier.add_rows(additions)
        frontier.advance(spider)
    last = eliminate(frontier.matrix(), region.device, strategy).additions
    found.append((-1, last, frontier.edges(), frontier.frontier_edges()))
    whole = laid_out(frontier)

    def on_device(additions: Ints) -> tuple[tuple[int, int], ...]:
        return tuple(map(tuple, region.qubits[additions].tolist()))

    return [
        ExtractionStep(
            frontier.vertices.get(spider),
            on_device(additions),
            device,
            behind_frontier(whole, spider, edges, touched, region.qubits),
        )
        for spider, additions, edges, touched in found
    ]
