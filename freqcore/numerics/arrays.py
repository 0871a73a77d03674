"""Array types, and the checks that turn a user's numbers into arrays."""

from collections.abc import Iterable, Iterator
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from freqcore.errors import FreqError

Array = NDArray[Any]
Value = Any  # a float or an array of them; the two broadcast alike

# Values handled at once. Small enough that a chunk's temporaries stay in the processor's cache.
CHUNK = 1 << 17

# A decorator that silences floating-point warnings: overflow in one row is that row's failure, and is reported as such.
quiet = np.errstate(all="ignore")


def chunks(rows: int, width: int, size: int = CHUNK) -> Iterator[slice]:
    """Slices that cover `rows` rows of `width` values each, with about `size` values in a slice."""
    step = max(1, size // max(width, 1))
    for start in range(0, rows, step):
        yield slice(start, min(start + step, rows))


def joined(parts: Iterable[tuple[Array, ...]], axis: int = -1) -> list[Array]:
    """Put together the results of several chunks: each is a tuple of arrays, and like is joined to like."""
    return [np.concatenate(pieces, axis=axis) for pieces in zip(*parts, strict=True)]


def plain(result: Array) -> Value:
    """A float for a scalar question, an array otherwise."""
    return float(result) if np.ndim(result) == 0 else result


_WAYS_TO_VALUES = {
    "Chronology": "Only fit can use one; pass the record or the values that it was made from.",
    "Record": "Pass freqcore.sample(record).values.",
    "Sample": "Pass its values, and give its tail and rate where they apply.",
}


def floats(values: Any, name: str) -> Array:
    """A user's values as an array of floats, which may hold NaN. `name` begins the message if they are refused."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "cMm":
            return np.asarray(array, dtype=float)
    except (TypeError, ValueError) as error:
        if (kind := type(values).__name__) in _WAYS_TO_VALUES:
            raise FreqError(f"{name} must be numbers here, not a {kind}. {_WAYS_TO_VALUES[kind]}") from None
        raise FreqError(
            f"{name} must be numbers, but holds text or something else ({error}). Remove or correct those entries."
        ) from None
    raise FreqError(f"{name} must be real numbers, not dates or complex numbers. Pass the values alone.")


def numbers(values: Any, name: str) -> Array:
    """As `floats`, but NaN is refused. Infinity is allowed."""
    array = floats(values, name)
    if np.isnan(array).any():
        raise FreqError(f"{name} holds NaN. Give a number in its place.")
    return array


def finite_sample(values: Any, name: str = "The sample") -> Array:
    """As `floats`, for one sequence of values that must all be finite."""
    array = floats(values, name)
    if array.ndim != 1:
        raise FreqError(f"{name} must be one sequence of values, not an array of shape {array.shape}. Pass one column.")
    finite = np.isfinite(array)
    if not finite.all():
        raise FreqError(
            f"{name} holds {array.size - finite.sum()} missing or infinite value(s) (NaN or infinity), the first at "
            f"position {finite.argmin() + 1}. Remove or correct them."
        )
    return array


def real(value: Any, name: str, low: float = -np.inf, high: float = np.inf) -> float:
    """A user's number as a float, refused unless it is finite and strictly between the limits."""
    if isinstance(value, Real) and not isinstance(value, bool) and low < float(value) < high:
        return float(value)
    limits = " and".join(
        f" {word} {limit:g}" for word, limit in (("above", low), ("below", high)) if np.isfinite(limit)
    )
    raise FreqError(f"{name} must be a finite number{limits}, not {value!r}.")


def whole(value: Any, name: str, low: int, high: int = 2**63 - 1) -> int:
    """A user's number as an int, refused unless it is whole and from `low` to `high`."""
    if isinstance(value, Real) and not isinstance(value, bool) and low <= float(value) <= high and not value % 1:
        return int(value)  # type: ignore[call-overload]
    limits = f"from {low:,} to {high:,}" if high < 2**63 - 1 else f"of at least {low:,}"
    raise FreqError(f"{name} must be a whole number {limits}, not {value!r}.")


def one_of(value: Any, name: str, choices: Any) -> str:
    """A user's word, refused unless it is among the choices."""
    if isinstance(value, str) and value in choices:
        return value
    raise FreqError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
