"""Numbers and lists as people read them."""

import math
from collections.abc import Iterable
from itertools import groupby


def figure(value: float | None, digits: int = 4) -> str:
    """A number to `digits` significant figures, with thousands separators; a dash for no number."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    magnitude = math.floor(math.log10(abs(rounded)))
    if -5 < magnitude < 9:
        return f"{rounded:,.{max(0, digits - 1 - magnitude)}f}".replace("-", "−")
    return f"{value:.{digits - 2}e}".replace("-", "−")


def amount(value: float | None, unit: str) -> str:
    """With its unit, which may start with a number, as "0.1 mm" does."""
    return f"{figure(value)} × {unit}" if unit[:1].isdigit() else f"{figure(value)} {unit}".strip()


def exact(value: float) -> str:
    """A number that a user gave, with all its digits, so that two which differ never read alike."""
    return repr(float(value)).removesuffix(".0")


def percent(share: float) -> str:
    """A level that a user gave: 0.995 is 99.5%."""
    return f"{100 * share:.12g}%"


def listed(items: Iterable[object], most: int = 40) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def listed_runs(numbers: Iterable[int], most: int = 40) -> str:
    """Years or rows in order, with a long run written as "1911 to 1949"."""
    texts = []
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        texts += [f"{run[0]} to {run[-1]}"] if len(run) > 5 else run
    return listed(texts, most)


def titled(name: str, unit: str) -> str:
    """An axis title or a column heading. `name` holds no unit."""
    return f"{name or 'Value'} ({unit})" if unit else name or "Value"
