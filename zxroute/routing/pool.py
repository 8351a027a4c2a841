"""The candidates that the methods have found for one job, and the work that they share."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zxroute.passes.finishing import scheduled_for
from zxroute.passes.pair_synthesis import with_shortest_pairs
from zxroute.pauli.skeleton import is_gate
from zxroute.routing.job import Candidate, Job
from zxroute.search.solver import Route
from zxroute.search.tuner import Tuner

_SHALLOWER = 3  # Scheduling is worth its time only if a route this many times shallower would lead.


class Entry(NamedTuple):
    cost: float
    route: Route  # on the whole job's device
    candidate: Candidate
    method: str
    gates_cost: float
    depth: int


class Pool:
    """A method may start from the layouts of the `entries` before it, or give up if it is far behind."""

    def __init__(self, job: Job, portfolio: Callable[[Job], tuple[Candidate, str]] | None = None) -> None:
        self.portfolio = portfolio  # for a method that has parts of the job done as jobs of their own
        self.job, self.tuner = job, Tuner(job.options.budget)
        self.entries: list[Entry] = []  # the cheapest first
        self.most_gates = math.inf  # No entry with more can win, however shallow it is.

    def add(self, candidate: Candidate, method: str) -> None:
        self.entries.append(self.entry(candidate, candidate.on_whole_device(), method))
        self.entries.sort(key=lambda entry: entry.cost)

    def entry(self, candidate: Candidate, route: Route, method: str) -> Entry:
        """Finish `route` with the passes that never do harm, and score it."""
        model = self.job.model
        if candidate.gates is None:
            route = route._replace(skeleton=with_shortest_pairs(route.skeleton, model.n_qubits))
        gates_cost, depth = model.gates_cost_and_depth(route.skeleton)
        if candidate.gates is None and not self.is_hopeless(model.score(gates_cost, depth / _SHALLOWER), 1):
            route = route._replace(skeleton=scheduled_for(route.skeleton, model.n_qubits, model.prices))
            gates_cost, depth = model.gates_cost_and_depth(route.skeleton)
        cost = model.score(gates_cost, depth) if gates_cost <= self.most_gates else math.inf
        return Entry(cost, route, candidate, method, gates_cost, depth)

    def is_hopeless(self, cost: float, reach: float) -> bool:
        """Tell whether `cost` is more than `reach` times that of the best entry."""
        return bool(self.entries) and cost > reach * self.entries[0].cost

    def is_behind(self, method: str, reach: float) -> bool:
        """Tell whether others have entries, and `method` has none within `reach` of the best."""
        costs = [entry.cost for entry in self.entries if entry.method == method]
        return self.is_hopeless(min(costs, default=math.inf), reach)

    @property
    def fits(self) -> bool:
        """Whether the circuit fits as it is, and may end as it does."""
        return self.job.ends is None and any(entry.method == "unchanged" for entry in self.entries)

    @property
    def is_unbeatable(self) -> bool:
        """Whether the best entry has only the gates that join its qubits, and as few layers as matter."""
        if not self.entries or self.job.options.objective == "error":
            return False
        best = self.entries[0]
        if best.gates_cost >= self.job.device.n_qubits:
            return False
        skeleton = best.route.skeleton
        is_tree = best.gates_cost < len(np.unique(skeleton[is_gate(skeleton), :2]))
        return is_tree and (best.depth <= 2 or self.job.options.objective == "count")

    def leader_on_region(self) -> Candidate:
        """Return the layouts of the best entry as an empty route, on a region for a search to start in."""
        job, (skeleton, initial, final) = self.job, self.entries[0].route
        part = job.around(np.union1d(skeleton[:, :2], initial[: job.n_qubits]))
        layouts = (part.local(layout[: job.n_qubits]) for layout in (initial, final))
        return Candidate(part, job.variants[-1], Route(skeleton[:0], *layouts))

    @property
    def searched(self) -> list[Entry]:
        """The entries that a search found, and that can therefore be tuned."""
        return [entry for entry in self.entries if entry.candidate.outcome]
