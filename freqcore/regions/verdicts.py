"""A region's statistics in plain words."""

from typing import TYPE_CHECKING

from freqcore.distributions import find_family
from freqcore.wording import listed

if TYPE_CHECKING:
    from freqcore.regions.region import Region

ACCEPTABLE_Z = 1.64
SHARING_NOTES = ("shared_floods", "no_concurrent_years")
_PICKED_BY_RATIOS = (
    "These stations were picked by their own L-moments, so H looks better than it is and the bounds are too narrow. "
    "Confirm the group by where the stations are and what their basins are like."
)


def region_verdicts(region: "Region", picked_by_ratios: bool = False) -> list[tuple[bool, str]]:
    """On discordancy, heterogeneity, the family and shared floods; each with whether it is a doubt."""
    found = [_discordancy(region), _heterogeneity(region.H[0]), _family(region.Z), _sharing(region)]
    return [*found, (True, _PICKED_BY_RATIOS)] if picked_by_ratios else found


def _sharing(region: "Region") -> tuple[bool, str]:
    if doubts := [note.message for note in region.notes if note.code in SHARING_NOTES]:
        return True, doubts[0].replace(" (correlation=None)", "")
    if not region.correlation:
        return False, "The stations are taken as independent."
    return False, (
        f"With a correlation of {region.correlation:.2f} between them, the {len(region.ratios):,} stations are worth "
        f"{region.effective_stations:,.0f} independent ones."
    )


def _discordancy(region: "Region") -> tuple[bool, str]:
    if region.discordancy.isna().all():
        return False, "Discordancy needs at least 5 stations whose ratios differ."
    odd = region.discordancy[region.discordancy > region.critical_discordancy].sort_values(ascending=False)
    if odd.empty:
        return False, "No station stands apart from the rest."
    return True, f"Standing apart from the rest: {listed(odd.index, 6)}. Check for errors or a different kind of basin."


def _heterogeneity(h1: float) -> tuple[bool, str]:
    if h1 < 1:
        return False, f"The region is acceptably homogeneous (H1 = {h1:.2f}), so its stations can be pooled."
    if h1 < 2:
        return True, f"The region is possibly heterogeneous (H1 = {h1:.2f}). Pooling may still help short records."
    return True, f"The region is definitely heterogeneous (H1 = {h1:.2f}). Form a smaller one before pooling."


def _family(scores: dict[str, float]) -> tuple[bool, str]:
    order = sorted(scores, key=lambda code: abs(scores[code]))
    fitting = [find_family(code).label for code in order if abs(scores[code]) <= ACCEPTABLE_Z]
    if fitting:
        return False, f"Families that fit, best first: {'; '.join(fitting)}."
    return (
        True,
        f"None of the five families fits; the nearest is {find_family(order[0]).label}. Try the kappa or Wakeby.",
    )
