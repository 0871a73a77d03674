"""The kinds of choice that a user can make.

A setting holds a real value: a number, a month, a model. Widgets, links and saved files hold its plain form, and
`check` reads all three alike.
"""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Generic, NamedTuple, NoReturn, Self, TypeVar, overload

from freqcore import FreqError
from freqcore.wording import exact

T = TypeVar("T")
N = TypeVar("N", int, float)
MOST_MODELS = 30


class Unread(NamedTuple):
    """Text as it was typed, which is no value. It is kept, and whatever needs the value says why there is none."""

    text: str
    reason: str


class Setting(Generic[T]):
    def __init__(self, label: str, help: str, default: T) -> None:
        self.label, self.help, self.default = label, help, default

    def __set_name__(self, owner: type["Table"], name: str) -> None:
        self.name = name
        owner.table = owner.table | {name: self}

    @overload
    def __get__(self, table: None, owner: type) -> Self: ...
    @overload
    def __get__(self, table: "Table", owner: type) -> T: ...
    def __get__(self, table: "Table | None", owner: type) -> Self | T:
        return self if table is None else table[self.name]

    def __set__(self, table: "Table", value: NoReturn) -> None:
        raise AttributeError("Settings do not change. Change the document that they were read from.")

    def check(self, value: Any) -> T:
        """The value in its proper type, from itself, its plain form or its text; raises ValueError."""
        raise NotImplementedError

    def plain(self, value: T) -> Any:
        """For a widget or a saved file."""
        return value

    def as_text(self, value: T) -> str:
        return str(self.plain(value))


class Table:
    """Its settings are its attributes. Every value is checked as it is given, and none changes afterwards."""

    table: ClassVar[dict[str, Setting[Any]]] = {}

    def __init__(self, held: Mapping[str, Any] | None = None, /, **values: Any) -> None:
        """`held` has values that were checked before."""
        self._held = {**(held or {}), **{name: self.checked(name, value) for name, value in values.items()}}

    def held(self, name: str) -> Any:
        """The value, or the `Unread` text in its place."""
        return self._held.get(name, self.table[name].default)

    def __getitem__(self, name: str) -> Any:
        if isinstance(value := self.held(name), Unread):
            raise FreqError(value.reason)
        return value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and all(self.held(name) == other.held(name) for name in self.table)

    @classmethod
    def checked(cls, name: str, value: Any) -> Any:
        """The value as it is held; raises ValueError."""
        if name not in cls.table:
            raise ValueError(f"there is no setting {name}")
        try:
            return cls.table[name].check(value)
        except ValueError as reason:
            if isinstance(cls.table[name], Typed) and isinstance(value, str):
                return Unread(value, str(reason))
            raise ValueError(f"{name} is wrong, since {reason}") from None

    def changed(self, **values: Any) -> Self:
        return type(self)(self._held, **values)

    def plain(self, name: str) -> Any:
        value = self.held(name)
        return value.text if isinstance(value, Unread) else self.table[name].plain(value)

    def as_text(self, name: str) -> str:
        value = self.held(name)
        return value.text if isinstance(value, Unread) else self.table[name].as_text(value)


class OneOf(Setting[T]):
    """`options` has the words for each plain form."""

    def __init__(self, label: str, help: str, default: T, options: Mapping[str, str]) -> None:
        super().__init__(label, help, default)
        self.options = options

    def _listed(self, code: Any) -> str:
        if not isinstance(code, str) or code not in self.options:
            raise ValueError(f"it must be one of {', '.join(self.options)}")
        return code


class Pick(OneOf[str]):
    def check(self, value: Any) -> str:
        return self._listed(value)


class Month(OneOf[int]):
    """0 is no month, where the options allow that."""

    def check(self, value: Any) -> int:
        return int(self._listed(self.plain(value) if isinstance(value, int) else value) or 0)

    def plain(self, value: int) -> str:
        return str(value or "")


class Number(Setting[N]):
    """Whole if its step is."""

    def __init__(self, label: str, help: str, default: N, low: N, high: N, step: N) -> None:
        self.label, self.help, self.default = label, help, default
        self.low: N = low
        self.high: N = high
        self.step: N = step

    def check(self, value: Any) -> N:
        whole = isinstance(self.step, int)
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not self.low <= number <= self.high or (whole and number % 1):
            raise ValueError(f"it must be a {'whole ' if whole else ''}number from {self.low:g} to {self.high:g}")
        return type(self.step)(number)


class Switch(Setting[bool]):
    def check(self, value: Any) -> bool:
        if str(value).lower() not in ("true", "false", "1", "0"):
            raise ValueError("it must be true or false")
        return str(value).lower() in ("true", "1")


class Name(Setting[str]):
    def check(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError("it must be text")
        return value


class Typed(Setting[T]):
    """Typed into a box, so its plain form is text."""

    def check(self, value: Any) -> T:
        try:
            text = value if isinstance(value, str) else self.plain(value)
        except TypeError:
            raise ValueError("it must be a short text") from None
        if len(text) > 1000:
            raise ValueError("it must be a short text")
        return self.parse(text)

    def parse(self, text: str) -> T:
        raise NotImplementedError


class NumberOrBlank(Typed[float | None]):
    def __init__(self, label: str, help: str) -> None:
        super().__init__(label, help, None)

    def parse(self, text: str) -> float | None:
        if not text.strip():
            return None
        # A comma may be a decimal mark or a thousands separator, so it is not guessed at.
        if not re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?\s*", text):
            raise FreqError(f"“{text}” is not a plain number. Write it like 1250.5, with no comma or unit.")
        return float(text)

    def plain(self, value: float | None) -> str:
        return "" if value is None else exact(value)


class Numbers(Typed[tuple[float, ...]]):
    """In rising order."""

    def parse(self, text: str) -> tuple[float, ...]:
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
        return tuple(values)

    def plain(self, value: tuple[float, ...]) -> str:
        return ", ".join(map(exact, value))


class Several(Setting[tuple[T, ...]]):
    """A list, of which `parse` reads each item from a word and `spell` writes it."""

    def __init__(
        self,
        label: str,
        help: str,
        default: tuple[T, ...],
        parse: Callable[[str], T],
        most: int = MOST_MODELS,
        spell: Callable[[T], str] = str,
        distinct: bool = True,
    ) -> None:
        super().__init__(label, help, default)
        self._parse, self._spell, self._most, self._distinct = parse, spell, most, distinct

    def check(self, value: Any) -> tuple[T, ...]:
        items = [word for word in value.split(",") if word] if isinstance(value, str) else value
        if not isinstance(items, list | tuple) or len(items) > self._most:
            raise ValueError(f"it must be a list of at most {self._most:,}")
        parsed = (self._parse(item if isinstance(item, str) else self._spell(item)) for item in items)
        return tuple(dict.fromkeys(parsed) if self._distinct else parsed)

    def plain(self, value: tuple[T, ...]) -> list[str]:
        return list(map(self._spell, value))

    def as_text(self, value: tuple[T, ...]) -> str:
        return ",".join(self.plain(value))


Rows = tuple[tuple[float | None, ...], ...]


class Grid(Setting[Rows | None]):
    """Rows of numbers, which may have gaps while they are typed. None is no table; as text it is 1:2;3:4."""

    def __init__(self, label: str, help: str, width: int) -> None:
        super().__init__(label, help, None)
        self._width = width

    def check(self, value: Any) -> Rows | None:
        if value is None or value == "":
            return None
        try:
            rows = [row.split(":") for row in value.split(";") if row] if isinstance(value, str) else list(value)
            found = tuple(tuple(float(cell) if cell not in (None, "") else math.nan for cell in row) for row in rows)
        except (TypeError, ValueError, OverflowError):
            found = ((),)
        if len(found) > 1000 or any(len(row) != self._width for row in found):
            raise ValueError(f"it must be at most 1,000 rows of {self._width} numbers")
        # An upper limit of infinity is none.
        return tuple(
            (*(None if math.isnan(x) else x for x in row[:-1]), row[-1] if row[-1] < math.inf else None)
            for row in found
        )

    def plain(self, value: Rows | None) -> str:
        if value is None:
            return ""
        return ";".join(":".join("" if cell is None else exact(cell) for cell in row) for row in value) or ";"
