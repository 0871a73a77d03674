"""From a mean flow over some days to a volume."""

from freqcore.errors import FreqError
from freqcore.numerics.arrays import one_of
from freqcore.series.units import conversions, standard_unit, summed_over_days

FLOW_DAYS = "flow-days"
VOLUME_UNITS = {"hm3": "hm³", "acre-feet": "acre-feet", "ML": "ML", FLOW_DAYS: "Flow·days"}
_CUBIC_METRES = {"hm3": 1e6, "acre-feet": 43_560 * 0.3048**3, "ML": 1e3}
_CUSTOMARY = {"ft³/s": "acre-feet", "ML/day": "ML", "L/s": "ML"}
_SECONDS_A_DAY = 86_400


def volume_units(flow_unit: str) -> list[str]:
    """The codes of those that this flow converts to, the customary one first."""
    if "m³/s" not in conversions(flow_unit):
        return [FLOW_DAYS]
    return list(dict.fromkeys([_CUSTOMARY.get(standard_unit(flow_unit) or "", "hm3"), *VOLUME_UNITS]))


def volume_of_a_day(flow_unit: str, wanted: str | None) -> tuple[float, str]:
    """The volume that a flow of 1 gives in a day, and its unit. None is the customary unit."""
    offered = volume_units(flow_unit)
    spelled = wanted.replace("³", "3").replace("·", "-") if isinstance(wanted, str) else wanted
    code = offered[0] if wanted is None else one_of(spelled, "The unit of volume", VOLUME_UNITS)
    if code not in offered:
        raise FreqError(
            f"A flow in {flow_unit or 'an unstated unit'} gives no volume in {VOLUME_UNITS[code]}. State the file's "
            "unit as one of flow, such as m³/s, or take flow·days."
        )
    if code == FLOW_DAYS:
        return summed_over_days(flow_unit)
    return conversions(flow_unit)["m³/s"] * _SECONDS_A_DAY / _CUBIC_METRES[code], VOLUME_UNITS[code]
