"""The cost model: what a gate and a layer cost on a connected device."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import rustworkx

from zxroute.device.model import Device, coupling_of
from zxroute.device.noise import edge_costs, weighted_distances
from zxroute.passes.prices import CNOTS, Prices, native_gates
from zxroute.runtime.arrays import Floats, Ints
from zxroute.runtime.jit import inline, kernel

_FINEST_UNIT, _DEAREST_SUPPORT = 4, 0xFFFF
_DEPTH_WEIGHT = 4.0  # the cost of a layer, in gates, when depth is the objective
# See `score`. Otherwise, a fifth less depth is worth about 2% more gates.
_DEPTH_POWER, _TIE_BREAK = 0.85, 0.08
_NEGLIGIBLE = 0.25  # A layer that costs less would only keep resynthesis from drifting.
_SOFTNESS = 0.4  # what a second path of nearly the same length adds to the depth


class CostModel(NamedTuple):
    """Each edge is two *links*, one each way. Those from qubit q are starts[q] up to starts[q + 1]."""

    starts: Ints
    tails: Ints
    heads: Ints
    gate_cost: Floats  # of one gate on each link; 1 on the cheapest
    pair_cost: Ints  # (qubits, qubits): what it takes to shrink a Pauli on two qubits to one, in units
    unit: int  # how many units make a cost of 1
    depth_weight: float = 0.0  # the cost of one layer of two-qubit gates
    depth_power: float = _TIE_BREAK
    prices: Prices = CNOTS

    @property
    def n_qubits(self) -> int:
        return len(self.pair_cost)

    def cost(self, skeleton: Ints, margins: Floats | None = None) -> float:
        """Return the cost of a routed skeleton's gates, and of its two-qubit depth.

        If it is part of a circuit, `margins` has the depth before it and the depth after it, by qubit.
        """
        return _cost_of(
            self.gates_of(skeleton), self, np.zeros((2, self.n_qubits)) if margins is None else margins
        )

    def gates_of(self, skeleton: Ints) -> Ints:
        return native_gates(skeleton, self.n_qubits, self.prices)

    def gates_cost_and_depth(self, skeleton: Ints) -> tuple[float, int]:
        return _gates_cost_and_depth(self.gates_of(skeleton), self)

    def near(self, skeleton: Ints) -> "CostModel":
        """Return the model whose `cost` agrees with `score` on small changes to `skeleton`."""
        gates_cost, depth = self.gates_cost_and_depth(skeleton)
        weight = self.depth_power / (1 - self.depth_power) * gates_cost / max(depth, 1)
        return self._replace(depth_weight=weight) if weight > max(self.depth_weight, _NEGLIGIBLE) else self

    def score(self, gates_cost: float, depth: float) -> float:
        """Return what whole circuits are ranked by. Unlike a sum, it means the same at every width."""
        return float(gates_cost ** (1 - self.depth_power) * depth**self.depth_power)

    def score_of(self, skeleton: Ints) -> float:
        return self.score(*self.gates_cost_and_depth(skeleton))

    def graph(self) -> rustworkx.PyGraph:
        graph: rustworkx.PyGraph = rustworkx.PyGraph()
        links = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        graph.extend_from_edge_list([(tail, head) for tail, head in links if tail < head])
        return graph


def count_model(device: Device) -> CostModel:
    """Return the model in which every gate has the same cost."""
    coupling = coupling_of(device)
    tails = np.repeat(np.arange(device.n_qubits, dtype=np.int32), np.diff(coupling.starts))
    return CostModel(
        coupling.starts, tails, coupling.neighbors, np.ones(len(tails)), 2 * coupling.distance - 1, 1
    )


def depth_model(device: Device) -> CostModel:
    return count_model(device)._replace(depth_weight=_DEPTH_WEIGHT, depth_power=_DEPTH_POWER)


def error_model(device: Device) -> CostModel:
    """Return the model in which a gate's cost follows its error rate."""
    gate_cost = edge_costs(device)[coupling_of(device).edge_ids]
    # Fractions of a gate need a finer unit, as far as the dearest support leaves room for one.
    unit = int(np.clip(_DEAREST_SUPPORT / (4 * device.n_qubits * gate_cost.max(initial=1)), 1, _FINEST_UNIT))
    pair_cost = np.rint(
        unit * (2 * weighted_distances(device, np.arange(device.n_qubits, dtype=np.int32)) - 1)
    )
    return count_model(device)._replace(gate_cost=gate_cost, pair_cost=pair_cost.astype(np.int32), unit=unit)


@kernel
def _gates_cost_and_depth(skeleton: Ints, model: CostModel) -> tuple[float, int]:
    clocks, cost, depth = np.zeros(len(model.pair_cost), np.int32), 0.0, 0
    for row in range(len(skeleton)):
        first, second = skeleton[row, 0], skeleton[row, 1]
        if first != second:
            cost += model.gate_cost[link_between(model, first, second)]
            clocks[first] = clocks[second] = max(clocks[first], clocks[second]) + 1
            depth = max(depth, clocks[first])
    return cost, depth


def margins_of(parts: Sequence[Ints], n_qubits: int) -> Floats:
    """Return, for each of the consecutive `parts` of a skeleton, its margins as `cost` takes them."""
    margins = np.zeros((len(parts), 2, n_qubits))
    for index in range(1, len(parts)):
        margins[index, 0] = _depths_after(parts[index - 1], margins[index - 1, 0].copy())
        margins[-1 - index, 1] = _depths_after(parts[-index][::-1].copy(), margins[-index, 1].copy())
    return margins


@kernel
def _depths_after(skeleton: Ints, depths: Floats) -> Floats:
    for row in range(len(skeleton)):
        first, second = skeleton[row, 0], skeleton[row, 1]
        if first != second:
            depths[first] = depths[second] = max(depths[first], depths[second]) + 1
    return depths


@inline
def link_between(model: CostModel, tail: int, head: int) -> int:
    link = model.starts[tail]
    while model.heads[link] != head:
        link += 1
    return link


@kernel
def _cost_of(skeleton: Ints, model: CostModel, margins: Floats) -> float:
    """Depth falls only when every longest path gets shorter.

    So that each of them counts, half of it is measured with a soft maximum.
    """
    depths = np.empty_like(margins)
    for qubit in range(margins.shape[1]):
        depths[0, qubit] = depths[1, qubit] = margins[0, qubit]
    cost = deepest = softly_deepest = 0.0
    for row in range(len(skeleton)):
        first, second = skeleton[row, 0], skeleton[row, 1]
        if first == second:
            continue
        cost += model.gate_cost[link_between(model, first, second)]
        if model.depth_weight:
            depths[0, first] = depths[0, second] = 1 + max(depths[0, first], depths[0, second])
            depths[1, first] = depths[1, second] = 1 + _soft_maximum(depths[1, first], depths[1, second])
    for qubit in range(len(model.pair_cost)):
        deepest = max(deepest, depths[0, qubit] + margins[1, qubit])
        softly_deepest = _soft_maximum(softly_deepest, depths[1, qubit] + margins[1, qubit])
    return cost + model.depth_weight * (deepest + softly_deepest) / 2


@inline
def _soft_maximum(one: float, other: float) -> float:
    return max(one, other) + (0.0 if one == other else _SOFTNESS / (1 + (one - other) ** 2))
