"""The kinds of choice that a user can make. Each checks a value alike from a widget, an address or a saved file."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from freqcore import FreqError

Settings = dict[str, Any]
MOST_MODELS = 30


@dataclass(frozen=True)
class Setting:
    label: str
    help: str
    default: Any

    def check(self, value: Any) -> Any:
        """The value in its proper type, from JSON or from text; raises ValueError."""
        raise NotImplementedError

    def as_text(self, value: Any) -> str:
        return str(value)


@dataclass(frozen=True)
class Pick(Setting):
    options: Mapping[str, str]

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise ValueError(f"it must be one of {', '.join(self.options)}")
        return value


@dataclass(frozen=True)
class Number(Setting):
    low: float
    high: float
    step: float

    def check(self, value: Any) -> float:
        whole = isinstance(self.step, int)
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not self.low <= number <= self.high or (whole and number % 1):
            raise ValueError(f"it must be a {'whole ' if whole else ''}number from {self.low:g} to {self.high:g}")
        return int(number) if whole else number


@dataclass(frozen=True)
class Switch(Setting):
    def check(self, value: Any) -> bool:
        if str(value).lower() not in ("true", "false", "1", "0"):
            raise ValueError("it must be true or false")
        return str(value).lower() in ("true", "1")


@dataclass(frozen=True)
class Text(Setting):
    parse: Callable[[str], object] = str

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or len(value) > 1000:
            raise ValueError("it must be a short text")
        self.parse(value)
        return value


@dataclass(frozen=True)
class Several(Setting):
    """A list of words, each of which `parse` checks and puts in its standard form."""

    parse: Callable[[str], str] = str
    most: int = MOST_MODELS
    distinct: bool = True

    def check(self, value: Any) -> tuple[str, ...]:
        words = [word for word in value.split(",") if word] if isinstance(value, str) else value
        if not isinstance(words, list | tuple) or len(words) > self.most or not all(isinstance(w, str) for w in words):
            raise ValueError(f"it must be a list of at most {self.most:,}")
        parsed = map(self.parse, words)
        return tuple(dict.fromkeys(parsed) if self.distinct else parsed)

    def as_text(self, value: Any) -> str:
        return ",".join(value)


def number_list(text: str) -> list[float]:
    """Numbers as typed into one box, in rising order."""
    if re.search(r"\d,000\b", text):
        raise FreqError("Commas separate the numbers here, so write a thousand as 1000.")
    if re.search(r"\d,\d", text) and re.search(r";|\d\s+\d|,\s", text):
        raise FreqError("A comma between digits is unclear here. Write decimals with a point, as in 2.33, 10.")
    try:
        values = sorted({float(word) for word in re.split(r"[,;\s]+", text.strip()) if word})
    except ValueError:
        values = []
    if not 0 < len(values) <= 30 or not all(map(math.isfinite, values)):
        raise FreqError(f"“{text}” is not a list of 1 to 30 numbers. Separate them with commas: 10, 50, 100.")
    return values


def number_or_blank(text: str) -> float | None:
    if not text.strip():
        return None
    # A comma may be a decimal mark or a thousands separator, so it is not guessed at.
    if not re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?\s*", text):
        raise FreqError(f"“{text}” is not a plain number. Write it like 1250.5, with no comma or unit.")
    return float(text)
