"""What each route assumes where a choice is not given.

A named model keeps the numbers that it had when its route was released, so the routes differ. docs/library.md shows
this table.
"""

from typing import NamedTuple


class Profile(NamedTuple):
    suggested: tuple[str, ...]  # the choices of the sample that are made to suit the record
    rate_error: bool  # whether a band counts the error of an estimated rate of events
    with_history: bool = False  # whether maximum likelihood uses the historic floods of a file


_ALL = ("tail", "excess", "total", "start_month")

LIBRARY = Profile(suggested=("excess",), rate_error=True)
NAMED_MODEL = Profile(suggested=(), rate_error=False)  # `fit`, `screen` and `report`
NAMED_COMPARISON = Profile(suggested=(), rate_error=True)  # `compare --models`
SUGGESTED = Profile(suggested=_ALL, rate_error=True)  # `--dist auto`, `compare` without models, and `trend`
DASHBOARD = Profile(suggested=_ALL, rate_error=True, with_history=True)  # written into the settings as a file is loaded
