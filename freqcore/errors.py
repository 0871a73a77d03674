"""What cannot be done is a FreqError; what is doubtful is a Note on the result."""

from dataclasses import dataclass, field, replace
from typing import Literal

Severity = Literal["info", "warning"]


class FreqError(ValueError):
    """A request that cannot be met. The message names the cause and a way out."""


@dataclass(frozen=True)
class Note:
    """A remark on a result: a stable `code` for programs and a `message` for people.

    A "warning" may change what one concludes; "info" says what was done.
    """

    code: str
    message: str
    severity: Severity = field(default="warning", compare=False)

    @classmethod
    def info(cls, code: str, message: str) -> "Note":
        return cls(code, message, "info")

    def about(self, subject: str) -> "Note":
        """The same note, saying which of several things it concerns."""
        return replace(self, message=f"{subject}: {self.message}")

    def __str__(self) -> str:
        return self.message
