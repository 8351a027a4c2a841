"""What is asked of the ways to route a formula."""

from typing import NamedTuple

from zxroute.circuit.layout import Layout
from zxroute.device.model import Device
from zxroute.routing.evolution.formula import Formula
from zxroute.routing.job import Options
from zxroute.runtime.budget import Budget


class Task(NamedTuple):
    """The formula has no term twice, and none that is the identity or has the angle 0.

    Attributes:
        is_open: The Clifford gates after the last rotation will be left out, and so cost nothing.
    """

    formula: Formula
    device: Device
    options: Options
    initial: Layout | None
    restore: bool
    is_open: bool = False

    def quick(self) -> "Task":
        return self._replace(options=self.options._replace(budget=self.options.budget.at_effort(0)))

    def for_a_trial(self) -> "Task":
        """Leave out the executor, which cannot be sent to its own workers."""
        return self._replace(options=self.options._replace(budget=Budget()))
