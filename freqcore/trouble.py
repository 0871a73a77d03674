"""What cannot be done is a FreqError; what is doubtful is a Note on the result."""

from dataclasses import dataclass


class FreqError(ValueError):
    """A request that cannot be met. The message names the cause and a way out."""


@dataclass(frozen=True)
class Note:
    """A doubt about a result: a stable `code` for programs and a `message` for people."""

    code: str
    message: str

    def __str__(self) -> str:
        return self.message
