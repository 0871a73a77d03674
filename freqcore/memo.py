"""Results kept by the function and the arguments that gave them."""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class Memo:
    """Keeps the last few results of each function, so memory is bounded.

    Arguments are compared with ==, so none may be an array. Keyword arguments are not compared: they are for what
    cannot change the result, such as `progress`.
    """

    def __init__(self) -> None:
        self._kept: dict[Callable[..., Any], list[tuple[tuple[Any, ...], Any]]] = {}

    def __call__(self, function: Callable[..., T], *arguments: Any, keep: int = 2, **unkeyed: Any) -> T:
        """The result of `function(*arguments, **unkeyed)`, worked out unless it is among the last `keep`."""
        entry = self._entry(function, arguments) or (arguments, function(*arguments, **unkeyed))
        others = [each for each in self._kept.get(function, ()) if each is not entry]
        self._kept[function] = [entry, *others][:keep]
        return entry[1]

    def holds(self, function: Callable[..., Any], *arguments: Any) -> bool:
        """Whether that result is kept."""
        return self._entry(function, arguments) is not None

    def clear(self) -> None:
        self._kept = {}

    def _entry(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[tuple[Any, ...], Any] | None:
        return next((each for each in self._kept.get(function, ()) if each[0] == arguments), None)
