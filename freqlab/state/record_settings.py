"""The choices that describe one record, and go back to their defaults when another is loaded."""

from functools import cached_property
from typing import Any

from freqcore import FreqError
from freqcore.curves.bulletin_steps import SKEWS, WEIGHTINGS
from freqcore.estimation.fitted import TAILS
from freqcore.io.limits import MAX_STATIONS
from freqcore.series.annual import WINDOWS
from freqcore.series.days import MONTHS
from freqcore.series.history import UNSTATED, History
from freqcore.series.recipe import MEASURES, SERIES, THRESHOLD_RULES, USUAL, Recipe
from freqcore.series.units import UNITS
from freqlab.state.setting_types import (
    Grid,
    Month,
    Name,
    Number,
    NumberOrBlank,
    Pick,
    Sentences,
    Several,
    Switch,
    Table,
)

_MONTHS = {str(number): name for number, name in MONTHS.items()}
_UNITS = {"": "As in the file"} | {unit: unit for unit in UNITS}
_MOST_VALUES = 1000


def _days(series: str) -> Number[int]:
    help = "The centred mean or total of this many days, taken before the record is cut into years."
    return Number("Days", help, USUAL[series]["days"], 1, 366, 1)


def _start(series: str) -> Month:
    help = "Choose a month in which such extremes are rare, so that no event is cut in two."
    return Month("Year starts in", help, USUAL[series]["start_month"], _MONTHS)


def _exceeded(series: str) -> Number[float]:
    help = "The threshold is the value exceeded for this share of the time: 90 is Q90."
    return Number("Exceeded (%)", help, float(USUAL[series]["exceeded"]), 0.001, 99.999, 1.0)


class RecordSettings(Table):
    station = Name("Station or column", "Which of the file's series to analyse.", "")
    tail = Pick("Tail", "Floods and deficits are rare when large; low flows when small.", "upper", TAILS)
    per_event = Switch(
        "Count return periods in events", "As Ashkar & Mahdi do: T = 100 is one event in 100, not in 100 years.", False
    )
    observed_years = NumberOrBlank("Years observed", "The time behind these events, with the years that had none.")
    excess = Switch("Fit the excesses", "Hold the distribution's lower bound at the threshold.", False)
    first_year = NumberOrBlank("From year", "Leave out earlier years.")
    station_from = NumberOrBlank("From year, at this station", "It takes the place of the first year of all stations.")
    last_year = NumberOrBlank("To year", "Leave out later years.")
    to_unit = Pick("Unit", "Convert the values.", "", _UNITS)
    aside = Several(
        "Set values aside",
        "By date or year, as in the table below. Every result leaves them out, and lists them.",
        (),
        str,
        _MOST_VALUES,
    )
    restored = Several(
        "Restore values", "Use values that the file marks as historic or rejected.", (), str, _MOST_VALUES
    )
    outside = Several("Out of the region", "These stations take no part in the pooling.", (), str, MAX_STATIONS)
    picked_by_ratios = Switch("Picked on the diagram", "The region was formed from its stations' own ratios.", False)
    series = Pick("Series", "What to take from the continuous record.", "maxima", SERIES)
    maxima_days, minima_days = _days("maxima"), _days("minima")
    total = Switch("Total", "Sum the days, as for rain, in place of their mean.", False)
    duration = Name("Duration", "A sliding window in place of the days, such as 15 min, 3 h or 2 d.", "")
    sliding_correction = Switch(
        "Correct to sliding windows", "Raise rain of fixed days or steps by the customary factor: 1.13 for one.", False
    )
    absent_dry = Switch("Count absent steps as dry", "For a gauge that lists only the steps in which it rained.", False)
    maxima_start, minima_start = _start("maxima"), _start("minima")
    start_hour = Number("At hour", "Days and years start then: 9 in the United Kingdom.", 0, 0, 23, 1)
    peaks_exceeded, deficits_exceeded = _exceeded("peaks"), _exceeded("deficits")
    season_first = Month("Season from", "Look within these months only.", 0, {"": "Whole year"} | _MONTHS)
    season_last = Month("Season to", "The last month of the season.", 9, _MONTHS)
    window = Pick(
        "Window", "A centred window of several days may take up to half from outside the season.", "centred", WINDOWS
    )
    skip_days = Several(
        "Leave days out", "Type a day like 1999-04-11. It becomes a gap, and its year is kept.", (), str, _MOST_VALUES
    )
    completeness = Number("Complete (%)", "A year with values on fewer of its days is dropped.", 90, 0, 100, 5)
    threshold_rule = Pick("Threshold", "How the threshold is set.", "percentile", THRESHOLD_RULES)
    threshold = NumberOrBlank("Threshold value", "In the unit of the chart.")
    threshold_unit = Pick("Unit of the threshold", "The unit that it was typed in, if another is shown.", "", _UNITS)
    month = Month("Month", "The threshold is the median of this month's values.", 8, _MONTHS)
    separation_days = Number("Apart (days)", "Exceedances no further apart are one event.", 7, 0, 366, 1)
    smooth_days = Number("Smooth (days)", "A centred mean, taken before the threshold is applied.", 1, 1, 366, 1)
    pool_days = Number("Pool (days)", "Spells at most this far apart are one event.", 0, 0, 366, 1)
    min_days = Number("Shortest (days)", "Shorter events are left out.", 1, 1, 366, 1)
    measure = Pick("Measure", "Intensity is volume over duration.", "volume", MEASURES)
    follows = Pick(
        "Follows",
        "What the distribution changes with.",
        "time",
        {"time": "Time", "step": "A step in one year", "column": "A column of the file", "table": "An uploaded table"},
    )
    step_year = NumberOrBlank("Year of the step", "The first year after the change, such as a dam's closing.")
    covariate = Name("Covariate", "It is joined to the record by year.", "")
    design_year = NumberOrBlank("Year", "Of the design values. The design life starts in the next.")
    extrapolate = Switch("Extrapolate", "Beyond the record, the covariate otherwise stays at its last value.", False)
    report_low_flows = Switch("Add to the report", "The table of low flows follows the result there.", False)
    report_trend = Switch("Add to the report", "It follows the stationary analysis there.", False)
    report_region = Switch("Add to the report", "The pooled curve follows the station's own there.", False)
    report_ungauged = Switch("Add to the report", "The site follows the station's own analysis there.", False)
    pooled = Switch("Pooled", "The current fit is the station's curve in the region of the loaded stations.", False)
    combined = Switch("Two seasons", "The current fit is the union of two seasons' curves.", False)
    split_first = Month("One season from", "The rest of the year is the other season.", 4, _MONTHS)
    split_last = Month("To", "The last month of that season.", 9, _MONTHS)
    report_two_seasons = Switch("Add to the report", "The union follows the annual fit there.", False)
    neighbour = Name("Extended from", "The loaded station whose longer record extends this one.", "")
    candidate = Name("Neighbour", "Each is listed with the years that it would add.", "")
    site_name = Name("Name of the site", "The report gives its design values under this name.", "")
    site_from = Pick(
        "Mean flood from",
        "The curve is the site's mean flood times the stations' growth curve.",
        "attributes",
        {"attributes": "The site's attributes", "gauge": "A gauge on the same river", "typed": "A value that I have"},
    )
    site_attributes = Sentences("Attributes of the site", "Each is a column's name, an equals sign and a number.")
    site_gauge = Name("Gauge", "One on the same river, with no large lake, dam or tributary between.", "")
    site_area = NumberOrBlank("Site's area", "Of its catchment, in the same unit as the gauge's.")
    gauge_area = NumberOrBlank("Gauge's area", "Left blank, it is taken from any table of attributes.")
    site_exponent = Number("Exponent", "The mean flood grows as the area to this power.", 0.8, 0.1, 1.5, 0.05)
    site_mean = NumberOrBlank("Mean flood", "The mean of the annual maxima, in the stations' unit.")
    site_error = NumberOrBlank("Its standard error (%)", "That of its natural logarithm, times 100.")
    report_covers = Pick(
        "Stations to report",
        "Several get a summary table and a page each.",
        "shown",
        {"shown": "The one shown", "chosen": "Those that I choose", "all": "All that are loaded"},
    )
    report_stations = Several(
        "Stations", "While none is chosen, the report is of the one shown.", (), str, MAX_STATIONS
    )
    floods = Grid("Historic floods", "Give one value twice, or an interval. No upper limit means at least.", 3)
    thresholds = Grid(
        "Perception thresholds",
        "In these years every flood above Lower would be known; 0 is a gauged period. A later row wins.",
        4,
    )
    periods_stated = Switch("Periods from a specification", "None of the thresholds is then an assumption.", False)
    specified_by = Sentences("Specification", "The name and the checksum of the file that these choices came from.")
    unfollowed = Sentences("Lines not followed", "What a specification asked for in vain. The report repeats it.")
    regulated = Switch("Admit regulated peaks", "Those with the USGS's codes 6 and C are otherwise left out.", False)
    regional_skew = NumberOrBlank("Regional skew", "From a regional study. Freqlab never guesses one.")
    regional_mse = NumberOrBlank("Its MSE", "The regional skew's mean square error: its standard error squared.")
    skew = Pick("Skew", "Automatic is weighted if there is a regional skew.", "", {"": "Automatic"} | SKEWS)
    weighting = Pick(
        "Weighting",
        "How the station's skew and the regional are combined.",
        "inv",
        WEIGHTINGS | {UNSTATED: "Not in the specification (inv)"},
    )
    low_outliers = Pick(
        "Low outliers",
        "They count only as lying below a threshold. So do zeros, always.",
        "mgbt",
        {
            "mgbt": "Multiple Grubbs-Beck test",
            "gbt": "Single Grubbs-Beck test",
            "fixed": "Below a fixed threshold",
            "none": "None",
        },
    )
    low_threshold = NumberOrBlank("Threshold", "In the file's own unit.")

    @cached_property
    def history(self) -> History:
        """Raises nothing for a choice that is half made, since most fits never look at it."""
        skew, error, threshold = map(self.readable, ("regional_skew", "regional_mse", "low_threshold"))
        regional = None if skew is None and error is None else (skew, error)
        rules = {"fixed": "unset" if threshold is None else threshold, "none": None}
        options = regional, self.skew or None, self.weighting, rules.get(self.low_outliers, self.low_outliers)
        return History(self.floods, self.thresholds, self.regulated, *options, periods_stated=self.periods_stated)

    def readable(self, name: str) -> Any:
        """A number, None, or the text that is none."""
        try:
            return self[name]
        except FreqError:
            return self.plain(name)

    @cached_property
    def recipe(self) -> Recipe:
        extremes, events = self.series in ("maxima", "minima"), self.series in ("peaks", "deficits")
        # A table of peaks has no series, and its threshold counts only when the excesses are fitted.
        typed = self.threshold_rule == "value" if events else self.excess
        return Recipe(
            tail=self.tail,
            per_event=self.per_event,
            observed_years=self.observed_years,
            first_year=self.station_from or self.first_year,
            last_year=self.last_year,
            to_unit=self.to_unit,
            aside=self.aside,
            restored=self.restored,
            excess=self.excess,
            series=self.series,
            days=self[f"{self.series}_days"] if extremes else None,
            duration=self.duration.strip() if extremes else "",
            total=self.total,
            sliding_correction=self.sliding_correction,
            absent_dry=self.absent_dry,
            start_month=self[f"{self.series}_start"] if extremes else None,
            start_hour=self.start_hour,
            season=(self.season_first, self.season_last) if self.season_first else None,
            window=self.window if self.season_first else Recipe.window,
            skip_days=self.skip_days,
            completeness=self.completeness / 100,
            threshold_rule=self.threshold_rule,
            threshold=self.threshold if typed else None,
            threshold_unit=self.threshold_unit if typed else "",
            exceeded=self[f"{self.series}_exceeded"] if events else None,
            month=self.month,
            separation_days=self.separation_days,
            smooth_days=self.smooth_days,
            pool_days=self.pool_days,
            min_days=self.min_days,
            measure=self.measure,
        )


def settings_for(history: History) -> dict[str, Any]:
    """The settings that give this history."""
    skew, error = history.regional_skew or (None, None)
    found: dict[str, Any] = {"floods": history.floods, "thresholds": history.thresholds, "regulated": history.regulated}
    found |= {"regional_skew": skew, "regional_mse": error, "skew": history.skew or "", "weighting": history.weighting}
    found["periods_stated"] = history.periods_stated
    low = history.low_outliers
    if isinstance(low, float):
        return found | {"low_outliers": "fixed", "low_threshold": low}
    return found | {"low_outliers": {"unset": "fixed", None: "none"}.get(low, low)}
