"""Many stations at once: ratio diagrams, and the regional procedure of Hosking and Wallis."""

from freqcore.moments.quick import QUANTILE_ESTIMATORS
from freqcore.regions.curves import AXES, bounds, distances, family_curves, family_points
from freqcore.regions.growth import GROWTH_FAMILIES, station_ellipse
from freqcore.regions.network import fit_stations, samples_of
from freqcore.regions.published import ratio_columns, read_ratios
from freqcore.regions.ratios import USUAL_QUICK, Quick, ratio_table, weighted_mean
from freqcore.regions.verdicts import region_verdicts

__all__ = [
    "AXES",
    "GROWTH_FAMILIES",
    "QUANTILE_ESTIMATORS",
    "USUAL_QUICK",
    "Quick",
    "bounds",
    "distances",
    "family_curves",
    "family_points",
    "fit_stations",
    "ratio_columns",
    "ratio_table",
    "read_ratios",
    "region_verdicts",
    "samples_of",
    "station_ellipse",
    "weighted_mean",
]
