"""The flags that shape a report. Each is a setting too, so a saved analysis takes them as well as a data file."""

import argparse
from collections.abc import Mapping
from typing import Any

from freqcore import FreqError
from freqcore.answers.estimates import FURTHER
from freqcore.cli.flags import flag
from freqlab.report.outline import OPTIONAL
from freqlab.state.report_settings import FIELDS
from freqlab.state.settings import Settings

_OWN = "own"
# The setting that each of these flags gives.
_SETTINGS = {name.removeprefix("report_"): name for name in FIELDS}
_SETTINGS |= {"adopt": "adopted", "models": "compared", "paper": "paper"}
REPORT_FLAGS = {*_SETTINGS, "sections", "stations", "all"}


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the report (these go with a saved analysis too)")
    group.add_argument(
        "--sections", nargs="*", choices=OPTIONAL, metavar="NAME", help=f"these and no others of {', '.join(OPTIONAL)}"
    )
    group.add_argument(
        "--adopt",
        metavar="ESTIMATE",
        help=f"the one that leads: {_OWN}, {', '.join(FURTHER)} or a model such as gev:ml",
    )
    group.add_argument("--models", nargs="+", metavar="MODEL", help="further models, to stand beside it")
    for name, field in FIELDS.items():
        group.add_argument(flag(name.removeprefix("report_")), metavar="TEXT", help=field.help)
    group.add_argument("--paper", type=str.lower, choices=Settings.paper.options, help="a4 unless given")
    which = group.add_mutually_exclusive_group()
    which.add_argument("--stations", nargs="+", metavar="NAME", help="a summary table, and a page for each of these")
    which.add_argument("--all", action="store_true", help="the same for every station of the file")


def settings_given(given: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that these flags stand for."""
    chosen = {}
    for name, setting in _SETTINGS.items():
        if name in given:
            try:
                value = "" if (name, given[name]) == ("adopt", _OWN) else given[name]
                chosen[setting] = Settings.table[setting].check(value)
            except ValueError as reason:
                raise FreqError(f"{flag(name)} cannot be used: {str(reason).rstrip('.')}.") from None
    if "sections" in given:
        chosen["report_with"] = given["sections"]
        chosen["report_without"] = [code for code in OPTIONAL if code not in given["sections"]]
    return chosen


def curves_named(given: Mapping[str, Any]) -> list[str]:
    """The further curves that the flags want as a section, or to adopt."""
    return [code for code in FURTHER if code in (given.get("adopt"), *given.get("sections", ()))]
