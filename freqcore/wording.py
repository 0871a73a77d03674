"""Numbers as people read them."""

import math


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
