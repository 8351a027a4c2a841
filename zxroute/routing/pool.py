"""The candidates that the methods have found for one job, and the work that they share."""

from functools import cached_property
from typing import NamedTuple

from zxroute.routing.job import Candidate, Job
from zxroute.routing.plans import Plan, plan_for
from zxroute.search.solver import Route
from zxroute.search.tuner import Tuner


class Entry(NamedTuple):
    cost: float
    route: Route  # on the whole job's device
    candidate: Candidate
    method: str


class Pool:
    """A method may start from the layouts of the `entries` before it, or give up if it is far behind."""

    def __init__(self, job: Job) -> None:
        self._job, self.tuner = job, Tuner(job.options.budget)
        self.entries: list[Entry] = []  # the cheapest first

    @cached_property
    def plan(self) -> Plan:
        return plan_for(self._job.variants[-1].gates, self._job.options.budget.effort)

    def add(self, candidate: Candidate, method: str) -> None:
        route = candidate.on_whole_device()
        self.entries.append(Entry(self._job.model.cost(route.skeleton), route, candidate, method))
        self.entries.sort(key=lambda entry: entry.cost)

    @property
    def searched(self) -> list[Entry]:
        """The entries that a search found, and that can therefore be tuned."""
        return [entry for entry in self.entries if entry.candidate.outcome]
