"""Many stations at once: ratio diagrams, and the regional procedure of Hosking and Wallis."""

from freqcore.moments.quick import QUANTILE_ESTIMATORS
from freqcore.regions.attributes import attributes_of, coordinates, read_attributes
from freqcore.regions.curves import AXES, Orders, bounds, curve_of, distances, family_curves, family_points
from freqcore.regions.groups import by_list, by_prefix, clusters, group_table, nearest
from freqcore.regions.growth import GROWTH_FAMILIES, station_ellipse
from freqcore.regions.network import fit_stations, samples_of
from freqcore.regions.published import ratio_columns, read_ratios
from freqcore.regions.ratios import USUAL_QUICK, Quick, ratio_table, weighted_mean
from freqcore.regions.sharing import concurrent
from freqcore.regions.verdicts import SHARING_NOTES, region_verdicts, sharing_verdict

__all__ = [
    "AXES",
    "GROWTH_FAMILIES",
    "QUANTILE_ESTIMATORS",
    "SHARING_NOTES",
    "USUAL_QUICK",
    "Orders",
    "Quick",
    "attributes_of",
    "bounds",
    "by_list",
    "by_prefix",
    "clusters",
    "concurrent",
    "coordinates",
    "curve_of",
    "distances",
    "family_curves",
    "family_points",
    "fit_stations",
    "group_table",
    "nearest",
    "ratio_columns",
    "ratio_table",
    "read_attributes",
    "read_ratios",
    "region_verdicts",
    "samples_of",
    "sharing_verdict",
    "station_ellipse",
    "weighted_mean",
]
