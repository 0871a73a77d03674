"""Read numbers as Freqlab prints them: 40,000, −0.2 and 1,074.5."""

import math
import re

from freqcore import FreqError

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_MOST_LISTED = 30


def _bare(text: str) -> str:
    return text.strip().replace("−", "-")


def read_number(text: str, field: str) -> float:
    """Read one number. A comma is taken only where it marks thousands, and never as a decimal mark.

    Parameters
    ----------
    text : str
        As it was typed.
    field : str
        The label of its box, which a refusal names.

    Returns
    -------
    float
    """
    bare = _bare(text)
    if _PLAIN.fullmatch(bare) or _GROUPED.fullmatch(bare):
        return float(bare.replace(",", ""))
    if not bare:
        raise FreqError(f"The field “{field}” is blank. Enter a number.")
    advice = "Write decimals with a point; a comma only marks thousands" if "," in bare else "Write it with no unit"
    raise FreqError(f"“{text}” in the field “{field}” is not a plain number. {advice}, as in 1,250.5.")


def could_be_one_number(text: str) -> bool:
    """Whether a list such as 2,500 is also how one number is printed."""
    return bool(_GROUPED.fullmatch(_bare(text)))


def read_list(text: str, field: str) -> tuple[float, ...]:
    """Read a list, in which commas separate the numbers and may also mark thousands.

    With no other separator, 10,100 is two numbers, as links have it. No listed number starts with 0 as the end of
    1,000 does, so that is one. Any other comma between digits is refused.

    Parameters
    ----------
    text, field : str
        As for `read_number`.

    Returns
    -------
    tuple of float
        In rising order.
    """
    bare = _bare(text)
    only_commas = not re.search(r";|\d\s+\d|,\s|\d,000\b", bare)
    words = [word.strip(",") for word in re.split(r"[,\s]+" if only_commas else r"[;\s]+", bare)]
    for word in words:
        if "," in word and not (_GROUPED.fullmatch(word) and word.partition(",")[2].startswith("0")):
            raise FreqError(
                f"A comma between digits is unclear in “{word}”, in the field “{field}”. Put a space after a comma "
                "that separates numbers, write decimals with a point, and thousands with no comma: 2.33, 2500."
            )
    try:
        values = sorted({float(word.replace(",", "")) for word in words if word})
    except ValueError:
        values = []
    if not 0 < len(values) <= _MOST_LISTED or not all(map(math.isfinite, values)):
        wrong = f"“{text}” in the field “{field}” is not a list of 1 to {_MOST_LISTED} numbers."
        raise FreqError(f"{wrong if bare else f'The field “{field}” is blank.'} Write a list like 10, 50, 100.")
    return tuple(values)


def read_cell(cell: object) -> float | str | None:
    """Read a cell of a table.

    Parameters
    ----------
    cell
        A number, text or None.

    Returns
    -------
    float, str or None
        None for a blank. Text that is no number is given back, so that it can be shown and mended.
    """
    if cell is None:
        return None
    if not isinstance(cell, str):
        number = float(cell)  # type: ignore[arg-type]
    else:
        bare = _bare(cell).replace("∞", "inf")
        try:
            number = float(bare.replace(",", "") if _GROUPED.fullmatch(bare) else bare or "nan")
        except ValueError:
            return cell.strip()
    return None if math.isnan(number) else number
