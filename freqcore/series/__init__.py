"""From a record to the sample that is fitted."""

from freqcore.series.covariates import covariate_in
from freqcore.series.days import MONTHS
from freqcore.series.history import History, chronology_of, has_history, is_annual_floods, rows_from_file, specified
from freqcore.series.recipe import MEASURES, SERIES, THRESHOLD_RULES, USUAL, Recipe, suggested_choices
from freqcore.series.sample import summary
from freqcore.series.selection import prepared, value_names
from freqcore.series.taking import chosen_record, sample_of
from freqcore.series.units import UNITS, conversions, standard_unit, unit_factor, units_alike, without_scale

__all__ = [
    "MEASURES",
    "MONTHS",
    "SERIES",
    "THRESHOLD_RULES",
    "UNITS",
    "USUAL",
    "History",
    "Recipe",
    "chosen_record",
    "chronology_of",
    "conversions",
    "covariate_in",
    "has_history",
    "is_annual_floods",
    "prepared",
    "rows_from_file",
    "sample_of",
    "specified",
    "standard_unit",
    "suggested_choices",
    "summary",
    "unit_factor",
    "units_alike",
    "value_names",
    "without_scale",
]
