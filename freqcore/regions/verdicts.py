"""A region's statistics in plain words."""

from typing import TYPE_CHECKING

from freqcore.distributions import find_family
from freqcore.wording import figure, listed

if TYPE_CHECKING:
    from freqcore.regions.region import Region

ACCEPTABLE_Z = 1.64
# D cannot pass (N − 1)/3. For 5 or 6 stations the critical value is within about 1% of that, so the test is blind.
_FEWEST_TO_TELL = 7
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
        return True, doubts[0]
    if not region.correlation:
        return False, "The stations are taken as independent."
    return False, (
        f"With a correlation of {figure(region.correlation, 2)} between them, the {len(region.ratios):,} stations are "
        f"worth {region.effective_stations:,.1f} independent ones."
    )


def _discordancy(region: "Region") -> tuple[bool, str]:
    odd = region.discordancy[region.discordancy > region.critical_discordancy].sort_values(ascending=False)
    if len(odd):
        named = listed(odd.index, 6)
        return True, f"Standing apart from the rest: {named}. Check for errors or a different kind of basin."
    if (count := len(region.ratios)) < _FEWEST_TO_TELL:
        return True, f"{count} stations are too few to tell whether one stands apart. That takes {_FEWEST_TO_TELL}."
    if region.discordancy.isna().all():
        return True, "The stations' ratios vary in too few ways to tell whether one stands apart."
    return False, "No station stands apart from the rest."


def _heterogeneity(h1: float) -> tuple[bool, str]:
    # Just under a limit, it must not be rounded up to it.
    shown = f"{min(h1, 0.99 if h1 < 1 else 1.99 if h1 < 2 else h1):.2f}".replace("-", "−")
    if h1 < 1:
        return False, f"The region is acceptably homogeneous (H1 = {shown}), so its stations can be pooled."
    if h1 < 2:
        return True, f"The region is possibly heterogeneous (H1 = {shown}). Pooling may still help short records."
    return True, f"The region is definitely heterogeneous (H1 = {shown}). Form a smaller one before pooling."


def _family(scores: dict[str, float]) -> tuple[bool, str]:
    order = sorted(scores, key=lambda code: abs(scores[code]))
    fitting = [find_family(code).label for code in order if abs(scores[code]) <= ACCEPTABLE_Z]
    if fitting:
        return False, f"Families that fit, best first: {'; '.join(fitting)}."
    return (
        True,
        f"None of the five families fits; the nearest is {find_family(order[0]).label}. Try the kappa or Wakeby.",
    )
