"""Where each choice holds: in the whole analysis, or for one station, column, series or network."""

from typing import NamedTuple

from freqcore import Dataset, Record
from freqcore.io.dataset import value_column_of
from freqcore.series.quantities import has_datum, is_minimum, is_rain
from freqcore.series.units import conversions

Scope = tuple[str, ...]  # fields of a Place

_NAMES_BY_SCOPE: dict[Scope, str] = {
    ("station",): "observed_years station_from regulated regional_skew regional_mse skew weighting "
    "follows step_year covariate report_site report_remarks",
    ("station", "column"): "restored skip_days floods thresholds periods_stated unfollowed specified_by "
    "low_outliers low_threshold absent_dry",
    ("station", "column", "series"): "aside tuned magnitude report_trend report_region adopted "
    "neighbour candidate pooled combined split_first split_last report_two_seasons",
    ("column",): "durations durations_task allowance volume_unit report_durations "
    "tail to_unit total maxima_start minima_start sliding_correction",
    ("column", "series"): "threshold threshold_unit excess measure compared T own_period log site_mean duration "
    "prior_source prior_l_cv prior_l_skewness prior_log_cv_sd prior_skewness_sd prior_correlation",
    ("series",): "threshold_rule month season_first season_last window",
    ("network",): "outside picked_by_ratios shared correlation site",
}
# Any other setting holds in the whole analysis.
SCOPES = {name: scope for scope, names in _NAMES_BY_SCOPE.items() for name in names.split()}
_FEWEST_STATIONS = 3  # side by side, for the columns of a table to be taken as one quantity


class Place(NamedTuple):
    """None stands for every station, column, series or network."""

    station: str | None = None
    column: str | None = None
    series: str | None = None  # empty for a record that is not continuous
    network: str | None = None

    def widened(self, scope: Scope) -> "Place":
        """The place that a choice of this scope, made here, holds in."""
        return Place(**{field: getattr(self, field) for field in scope})

    def holds(self, other: "Place") -> bool:
        return all(mine in (None, theirs) for mine, theirs in zip(self, other, strict=True))

    def around(self) -> list["Place"]:
        """Every place whose choices hold here."""
        return [Place(), *map(self.widened, _NAMES_BY_SCOPE)]


def columns_of(data: Dataset) -> dict[str, str]:
    """The column of each record, by its name.

    Records that measure one thing share a column, so that a threshold or a tail serves a whole network. It is named
    by its heading and its first record.
    """
    columns, first = {}, dict[tuple[object, ...], str]()
    for name, record in data.items():
        if name not in data.layout.columns:
            columns[name] = f"{value_column_of(data)}/{first.setdefault(_traits(record), name)}"
        else:
            columns[name] = first.setdefault(_traits(record), name) if len(data) >= _FEWEST_STATIONS else name
    return columns


def _traits(record: Record) -> tuple[object, ...]:
    words, unit = record.variable, record.unit
    measured = is_minimum(words), is_rain(words, unit), has_datum(words, unit), tuple(conversions(unit)) or unit
    return (*measured, record.kind == "continuous", record.threshold is None)
