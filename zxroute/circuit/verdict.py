"""The answer to whether two circuits are equal."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Verdict:
    """Whether two circuits are equal up to a global phase. It is true only if they were shown to be.

    Attributes:
        status: "equal", "different" or "undecided".
        method: The method that gave the answer, or "none" if no check was asked for.
        note: Why nothing was decided, or what the answer does not cover.
    """

    status: Literal["equal", "different", "undecided"]
    method: str
    note: str = ""

    def __bool__(self) -> bool:
        return self.status == "equal"

    def __str__(self) -> str:
        return f"{self.status} ({self.method}{': ' if self.note else ''}{self.note})"


UNCHECKED = Verdict("undecided", "none", "verification was turned off")
