"""The flags for historic floods and Bulletin 17C."""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from freqcore.curves.bulletin_steps import SKEWS, WEIGHTINGS
from freqcore.curves.historic import BULLETIN, uses_history
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.io.record import Record
from freqcore.io.specification import Specification
from freqcore.series.history import History, history_in, rows_from_file
from freqcore.series.recipe import Recipe
from freqcore.series.sampling import sample_of

_OF_HISTORY = ("use_history", "historic", "perception", "regulated", "psf")
_OF_BULLETIN = ("regional_skew", "skew", "weighting", "low_outliers")


def _low_outliers(text: str) -> str | float:
    return text.lower() if text.lower() in ("mgbt", "gbt", "none") else float(text)


def add_history_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "historic floods, for --method ema (with --dist lp3) or ml",
        "Flows are in the file's own unit, whatever --to-unit says. inf is no limit.",
    )
    group.add_argument("--use-history", action="store_true", help="let ml use the file's historic peaks")
    group.add_argument("--historic", type=float, nargs=3, action="append", metavar=("YEAR", "LOWER", "UPPER"))
    group.add_argument(
        "--perception", type=float, nargs=4, action="append", metavar=("FIRST", "LAST", "LOWER", "UPPER")
    )
    group.add_argument("--regulated", action="store_true", help="admit regulated and urban peaks")
    group.add_argument("--psf", metavar="FILE", help="a PeakFQ specification file; without --method, it means ema")
    group.add_argument("--regional-skew", type=float, nargs=2, metavar=("SKEW", "MSE"))
    group.add_argument("--skew", choices=SKEWS, help="weighted if a regional skew is given")
    group.add_argument("--weighting", choices=WEIGHTINGS, help="inv unless given")
    group.add_argument("--low-outliers", type=_low_outliers, help="mgbt (the default), gbt, none or a threshold")


def wants_history(given: Mapping[str, Any], models: Sequence[Model]) -> bool:
    """Whether any of these flags is given. One that would have no effect on the named `models` is refused."""
    names = [name for name in (*_OF_HISTORY, *_OF_BULLETIN) if name in given]
    for name in names:
        if BULLETIN not in models and (name in _OF_BULLETIN or not any(map(uses_history, models))):
            others = "" if name in _OF_BULLETIN else ", or --method ml with gev, gum, glo or ln3"
            raise FreqError(
                f"--{name.replace('_', '-')} would have no effect. It needs --dist lp3 --method ema{others}."
            )
    may_be_weighted = ("regional_skew" in given or "psf" in given) and given.get("skew") in (None, "weighted")
    if "weighting" in given and not may_be_weighted:
        raise FreqError("--weighting would have no effect. It needs --regional-skew, and no --skew but weighted.")
    return bool(names)


def chosen_history(given: Mapping[str, Any], found: Specification | None, record: Record, recipe: Recipe) -> History:
    """Flags come after a specification file, and their rows after the file's."""
    sample = sample_of(record, recipe)
    history = history_in(found, record, sample, recipe) if found else History()
    history = replace(history, regulated=history.regulated or "regulated" in given)
    floods, thresholds = rows_from_file(record, sample, recipe, history.regulated)
    if typed := given.get("historic"):
        years = {year for year, _, _ in typed}
        kept = [row for row in history.floods or floods if row[0] not in years]
        history = replace(history, floods=(*kept, *map(tuple, typed)))
    if typed := given.get("perception"):
        history = replace(history, thresholds=(*(history.thresholds or thresholds), *map(tuple, typed)))
    options = {name: given[name] for name in _OF_BULLETIN if name in given}
    if "regional_skew" in options:
        options["regional_skew"] = tuple(options["regional_skew"])
    if options.get("low_outliers") == "none":
        options["low_outliers"] = None
    return replace(history, **options)
