"""What cannot be done is a FreqError; what is doubtful is a Note on the result."""

from dataclasses import dataclass, field, replace
from typing import Literal, Self

Severity = Literal["info", "warning"]


class FreqError(ValueError):
    """A request that cannot be met. The message names the cause and a way out."""


class TooFewPeaks(FreqError):
    """A chronology has too few peaks for a fit. `shortfall` says how many, without a way out."""

    def __init__(self, shortfall: str, way_out: str = "") -> None:
        super().__init__(f"{shortfall} {way_out}".strip())
        self.shortfall, self.way_out = shortfall, way_out


class RegulatedLeftOut(FreqError):
    """Too few peaks are left without the regulated ones. A command adds the flag that admits them."""


class NoCompleteYear(FreqError):
    """No year of a continuous record has enough values to give an annual extreme."""


class WetStepsOnly(NoCompleteYear):
    """The cause seems to be that a rain gauge lists no dry steps. A command adds the flag that counts them."""


@dataclass(frozen=True)
class Note(str):
    """A remark on a result.

    It is also a string, its message, so that a table with notes in its `attrs` can be written to Parquet or JSON.

    Attributes
    ----------
    code : str
        A stable word for programs, such as "short_record".
    message : str
        The remark, for people. Its wording may change.
    severity : {"warning", "info"}
        A warning may change what one concludes. "info" says what was done.
    """

    code: str
    message: str
    severity: Severity = field(default="warning", compare=False)

    def __new__(cls, code: str, message: str, severity: Severity = "warning") -> Self:
        return super().__new__(cls, message)

    def __reduce__(self) -> tuple[type["Note"], tuple[str, str, Severity]]:
        return Note, (self.code, self.message, self.severity)

    def __ne__(self, other: object) -> bool:
        return not self == other

    @classmethod
    def info(cls, code: str, message: str) -> "Note":
        """Make a note that is no warning.

        Parameters
        ----------
        code : str
            A stable word for programs.
        message : str
            The remark, for people.

        Returns
        -------
        Note
        """
        return cls(code, message, "info")

    def about(self, subject: str) -> "Note":
        """Say which of several things the note concerns.

        Parameters
        ----------
        subject : str
            Such as a station's name.

        Returns
        -------
        Note
            The same note, with the subject before its message.
        """
        return replace(self, message=f"{subject}: {self.message}")

    def __str__(self) -> str:
        return self.message
