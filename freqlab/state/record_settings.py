"""The choices that describe one record, and go back to their defaults when another is loaded."""

from typing import Any

from freqcore.estimation.fitted import TAILS
from freqcore.io.limits import MAX_STATIONS
from freqcore.series.days import MONTHS
from freqcore.series.recipe import MEASURES, SERIES, THRESHOLD_RULES, USUAL, Recipe
from freqcore.series.units import UNITS
from freqlab.state.setting_types import Number, Pick, Setting, Settings, Several, Switch, Text, number_or_blank

_MONTHS = {str(number): name for number, name in MONTHS.items()}
_START_HELP = "Choose a month in which such extremes are rare, so that no event is cut in two."
_DAYS_HELP = "The centred mean of this many days, taken before the record is cut into years."
_EXCEEDED_HELP = "The threshold is the value exceeded for this share of the time: 90 is Q90."
_MOST_VALUES = 1000


def _optional(label: str, help: str) -> Text:
    return Text(label, help, "", number_or_blank)


def _by_series() -> dict[str, Setting]:
    settings: dict[str, Setting] = {}
    for series in ("maxima", "minima"):
        settings[f"{series}_days"] = Number("Days", _DAYS_HELP, USUAL[series]["days"], 1, 366, 1)
        settings[f"{series}_start"] = Pick("Year starts in", _START_HELP, str(USUAL[series]["start_month"]), _MONTHS)
    for series in ("peaks", "deficits"):
        usual = float(USUAL[series]["exceeded"])
        settings[f"{series}_exceeded"] = Number("Exceeded (%)", _EXCEEDED_HELP, usual, 0.001, 99.999, 1.0)
    return settings


RECORD_SETTINGS: dict[str, Setting] = {
    "station": Text("Station or column", "Which of the file's series to analyse.", ""),
    "tail": Pick("Tail", "Floods and deficits are rare when large; low flows when small.", "upper", TAILS),
    "per_event": Switch(
        "Count return periods in events", "As Ashkar & Mahdi do: T = 100 is one event in 100, not in 100 years.", False
    ),
    "observed_years": _optional("Years observed", "The time behind these events, with the years that had none."),
    "first_year": _optional("From year", "Leave out earlier years."),
    "last_year": _optional("To year", "Leave out later years."),
    "to_unit": Pick("Unit", "Convert the values.", "", {"": "As in the file"} | {unit: unit for unit in UNITS}),
    "aside": Several(
        "Set values aside",
        "By date or year, as in the table below. Every result leaves them out, and lists them.",
        (),
        most=_MOST_VALUES,
    ),
    "restored": Several(
        "Restore values", "Use values that the file marks as historic or rejected.", (), most=_MOST_VALUES
    ),
    "outside": Several("Out of the region", "These stations take no part in the pooling.", (), most=MAX_STATIONS),
    "series": Pick("Series", "What to take from the continuous record.", "maxima", SERIES),
    **_by_series(),
    "season_first": Pick("Season from", "Look within these months only.", "", {"": "Whole year"} | _MONTHS),
    "season_last": Pick("Season to", "The last month of the season.", "9", _MONTHS),
    "completeness": Number("Complete (%)", "A year with values on fewer of its days is dropped.", 90, 0, 100, 5),
    "threshold_rule": Pick("Threshold", "How the threshold is set.", "percentile", THRESHOLD_RULES),
    "threshold": _optional("Value", "The threshold, in the unit of the chart."),
    "month": Pick("Month", "The threshold is the median of this month's values.", "8", _MONTHS),
    "separation_days": Number("Apart (days)", "Exceedances no further apart are one flood.", 7, 0, 366, 1),
    "smooth_days": Number("Smooth (days)", "A centred mean, taken before the threshold is applied.", 1, 1, 366, 1),
    "pool_days": Number("Pool (days)", "Spells at most this far apart are one event.", 0, 0, 366, 1),
    "min_days": Number("Shortest (days)", "Shorter events are left out.", 1, 1, 366, 1),
    "measure": Pick("Measure", "Intensity is volume over duration.", "volume", MEASURES),
}
# Each station of a file has its own.
STATION_SETTINGS = ("aside", "restored", "observed_years")
# Settings that a recipe holds as they are, and as numbers.
_SAME: tuple[str, ...] = ("tail", "per_event", "to_unit", "aside", "restored", "series", "threshold_rule", "measure")
_SAME += ("separation_days", "smooth_days", "pool_days", "min_days")
_TYPED = ("observed_years", "first_year", "last_year")


def recipe_of(settings: Settings) -> Recipe:
    series = settings["series"]
    choices: dict[str, Any] = {name: settings[name] for name in _SAME}
    choices |= {name: number_or_blank(settings[name]) for name in _TYPED}
    if settings["threshold_rule"] == "value":
        choices["threshold"] = number_or_blank(settings["threshold"])
    if series in ("maxima", "minima"):
        choices |= {"days": settings[f"{series}_days"], "start_month": int(settings[f"{series}_start"])}
    if settings["season_first"]:
        choices["season"] = int(settings["season_first"]), int(settings["season_last"])
    exceeded = settings.get(f"{series}_exceeded")
    return Recipe(
        completeness=settings["completeness"] / 100, exceeded=exceeded, month=int(settings["month"]), **choices
    )


def settings_of_recipe(recipe: Recipe) -> Settings:
    """The inverse of `recipe_of`."""
    settings = {name: getattr(recipe, name) for name in _SAME}
    settings |= {
        name: "" if getattr(recipe, name) is None else repr(getattr(recipe, name)) for name in (*_TYPED, "threshold")
    }
    if recipe.series in ("maxima", "minima"):
        settings[f"{recipe.series}_days"] = recipe.chosen("days")
        settings[f"{recipe.series}_start"] = str(recipe.chosen("start_month"))
    elif recipe.series != "all":
        settings[f"{recipe.series}_exceeded"] = recipe.chosen("exceeded")
    if recipe.season:
        settings["season_first"], settings["season_last"] = map(str, recipe.season)
    return settings | {"completeness": 100 * recipe.completeness, "month": str(recipe.month)}
