"""The kinds of choice that a user can make.

A setting holds a real value: a number, a month, a model. Widgets, links and saved files hold its plain form, and
`check` reads all three alike.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Generic, NamedTuple, NoReturn, Self, TypeVar, overload
from urllib.parse import quote, unquote

from freqcore import FreqError
from freqcore.wording import exact
from freqlab.state.typed_numbers import read_cell, read_list, read_number

T = TypeVar("T")
N = TypeVar("N", int, float)
MOST_MODELS, MOST_ROWS = 30, 1000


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

    @property
    def given(self) -> set[str]:
        """The names of the settings that hold a value of their own."""
        return set(self._held)

    def differing(self, other: "Table") -> list[str]:
        """The names of the settings that the other holds otherwise, in the table's order."""
        touched = self.given | other.given
        return [name for name in self.table if name in touched and self.held(name) != other.held(name)]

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
            number = float(read_cell(value))  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not self.low <= number <= self.high or (whole and number % 1):
            raise ValueError(f"it must be a {'whole ' if whole else ''}number from {self.low:g} to {self.high:g}")
        return type(self.step)(number)

    def read(self, text: str, field: str) -> N:
        """The value of what was typed into the box with that label; raises FreqError."""
        number = read_number(text, field)
        try:
            return self.check(number)
        except ValueError:
            kind = "a whole number" if isinstance(self.step, int) else "a number"
            limits = f"from {self.low:,.12g} to {self.high:,.12g}"
            raise FreqError(f"The field “{field}” takes {kind} {limits}, not “{text}”.") from None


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


class _Grouped(float):
    """A number that was typed with its thousands marked, and is shown and saved that way."""

    text: str


class NumberOrBlank(Typed[float | None]):
    def __init__(self, label: str, help: str) -> None:
        super().__init__(label, help, None)

    def parse(self, text: str) -> float | None:
        if "," not in text:
            return read_number(text, self.label) if text.strip() else None
        number = _Grouped(read_number(text, self.label))
        number.text = text
        return number

    def plain(self, value: float | None) -> str:
        if isinstance(value, _Grouped):
            return value.text
        return "" if value is None else exact(value)


class Numbers(Typed[tuple[float, ...]]):
    """In rising order."""

    def parse(self, text: str) -> tuple[float, ...]:
        return read_list(text, self.label)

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


class Sentences(Several[str]):
    """Remarks that are kept with the choices. They hold commas, so as text each has a line."""

    MOST = 50

    def __init__(self, label: str, help: str) -> None:
        super().__init__(label, help, (), lambda sentence: " ".join(sentence.split())[:400], self.MOST)

    def check(self, value: Any) -> tuple[str, ...]:
        return super().check(value.splitlines() if isinstance(value, str) else value)

    def as_text(self, value: tuple[str, ...]) -> str:
        return "\n".join(value)


Rows = tuple[tuple[Any, ...], ...]  # a cell is a number, None for a blank, or text that is no number


class Grid(Setting[Rows | None]):
    """Rows of numbers. None is no table; as text it is 1:2;3:4.

    A blank or unreadable cell is kept as it is, and whatever needs the rows names it.
    """

    def __init__(self, label: str, help: str, width: int) -> None:
        super().__init__(label, help, None)
        self._width = width

    def check(self, value: Any) -> Rows | None:
        if value is None or value == "":
            return None
        if isinstance(value, str):
            value = [map(unquote, row.split(":")) for row in value.split(";") if row]
        try:
            found = tuple(tuple(map(read_cell, row)) for row in value)
        except (TypeError, ValueError, OverflowError):
            found = ((),)
        if len(found) > MOST_ROWS or any(len(row) != self._width for row in found):
            raise ValueError(f"it must be at most {MOST_ROWS:,} rows of {self._width} numbers")
        # An upper limit of infinity is none.
        return tuple((*row[:-1], None if row[-1] == math.inf else row[-1]) for row in found)

    @staticmethod
    def cell_text(cell: float | str | None) -> str:
        """As it is shown for editing."""
        return "" if cell is None else cell if isinstance(cell, str) else exact(cell)

    def plain(self, value: Rows | None) -> str:
        if value is None:
            return ""
        return ";".join(":".join(quote(self.cell_text(cell), safe="+") for cell in row) for row in value) or ";"
