"""The flag that splits the year into two seasons."""

import argparse
from collections.abc import Mapping
from typing import Any

from freqcore.answers.request import SeasonsChoice
from freqcore.errors import FreqError
from freqcore.estimation.model import Model


def add_two_seasons_flag(parser: argparse.ArgumentParser) -> None:
    purpose = "fit these months (the first and the last) and the rest of the year apart, and give their union"
    parser.add_argument("--two-seasons", type=int, nargs=2, metavar="MONTH", help=purpose)


def seasons_choices(given: Mapping[str, Any], model: Model | None, is_report: bool) -> dict[str, SeasonsChoice]:
    """Fields of a request. A report keeps the annual fit, and has the union as a further curve."""
    if given.keys() & {"neighbour", "neighbour_file"}:
        raise FreqError("A neighbour adds whole years, and no seasons. Leave out --two-seasons, or the neighbour.")
    first, last = given["two_seasons"]
    return {"two_seasons" if is_report else "combined": SeasonsChoice((first, last), model)}
