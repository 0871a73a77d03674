"""How estimators behave when the truth is known, and what that says about the choice of orders."""

from freqcore.numerics.progress import Budget, Halted, Progress, within
from freqcore.simulation.advice import better_family, reference_fit
from freqcore.simulation.lessons import (
    TRUE_FLOOD,
    encounter_chance,
    false_trends,
    hundred_bands,
    pwm_weights,
    skew_weights,
    trimmed_skew_weights,
    true_chances,
    with_largest_scaled,
)
from freqcore.simulation.papers import STUDIES, Study
from freqcore.simulation.printed import nearest_ashkar_pair
from freqcore.simulation.station import Lookup, slider_levels, slider_weights, station_surface
from freqcore.simulation.study import typical_parent
from freqcore.simulation.surface import mapped_pairs, measure_of, rivals
from freqcore.simulation.trials import misses

__all__ = [
    "STUDIES",
    "TRUE_FLOOD",
    "Budget",
    "Halted",
    "Lookup",
    "Progress",
    "Study",
    "better_family",
    "encounter_chance",
    "false_trends",
    "hundred_bands",
    "mapped_pairs",
    "measure_of",
    "misses",
    "nearest_ashkar_pair",
    "pwm_weights",
    "reference_fit",
    "rivals",
    "skew_weights",
    "slider_levels",
    "slider_weights",
    "station_surface",
    "trimmed_skew_weights",
    "true_chances",
    "typical_parent",
    "with_largest_scaled",
    "within",
]
