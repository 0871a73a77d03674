"""A record's neighbours: the years that each would add, and the extension as commands, pages and reports show it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.answers.request import NeighbourChoice
from freqcore.curves.design_values import Design
from freqcore.curves.kind import Section
from freqcore.errors import FreqError
from freqcore.io.record import Record
from freqcore.numerics.arrays import Array
from freqcore.printing import Period, fixed, mixed
from freqcore.regions.network import Network
from freqcore.series.extension import NotExtended, extended, require_extensible
from freqcore.series.history import Rows
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Extension, Sample, extension_of, is_estimate
from freqcore.series.sampling import sample_of
from freqcore.wording import listed, listed_runs, titled


def _measured(record: Record, recipe: Recipe, floods: Rows | None) -> list[pd.Index]:
    """Whenever the station has a value, whether or not its sample does. No such year is filled."""
    every = sample_of(record, replace(recipe, aside=(), first_year=None, last_year=None)).values.index
    typed = pd.Index([row[0] for row in floods or () if isinstance(row[0], int | float)])
    return [every, typed, *([record.excluded.index] if record.kind == "annual" else [])]


def extended_sample(
    record: Record, recipe: Recipe, gauged: Sample, neighbour: NeighbourChoice, floods: Rows | None
) -> Sample:
    """The `gauged` sample of a record, with the years that the neighbour adds. `floods` are those that were typed."""
    try:
        if neighbour.record is None:
            raise FreqError("It is not among the loaded stations. Choose another neighbour.")
        if neighbour.record is record:
            raise FreqError("It is the same station. Choose another as its neighbour.")
        return extended(gauged, sample_of(neighbour.record, neighbour.recipe), _measured(record, recipe, floods))
    except FreqError as error:
        raise FreqError(f"The record cannot be extended from {neighbour.name}. {error}") from None


def ranked_neighbours(
    record: Record, recipe: Recipe, gauged: Sample, network: Network, floods: Rows | None
) -> pd.DataFrame:
    """A row for each other station: the years `added`, the `shared` ones, the `correlation`, and any `cause` of none.

    Those that add most come first, and then those that come nearest to adding any.
    """
    require_extensible(gauged, "This record")
    measured, rows = _measured(record, recipe, floods), {}
    for name, other in network.samples.items():
        if name == record.name:
            continue
        try:
            found = extension_of(extended(gauged, other, measured))
            assert found
            rows[name] = len(found.added), len(found.shared), found.correlation, ""
        except NotExtended as refusal:
            rows[name] = 0, refusal.shared, refusal.correlation, refusal.cause
        except FreqError:
            rows[name] = 0, 0, np.nan, "Its years start in another month"
    rows |= {name: (0, 0, np.nan, reason) for name, reason in network.reasons.items() if name != record.name}
    table = pd.DataFrame(list(rows.values()), list(rows), ["added", "shared", "correlation", "cause"])
    return table.sort_values(["added", "correlation", "shared"], ascending=False, kind="stable")


def neighbour_table(ranking: pd.DataFrame) -> pd.DataFrame:
    """`ranked_neighbours`, for people."""
    names = {"added": "Years added", "shared": "Shared years", "correlation": "Correlation", "cause": "Why none"}
    return ranking.rename(columns=names).rename_axis("Neighbour").reset_index()


def gain_sentence(extension: Extension) -> str:
    """What the neighbour adds."""
    return (
        f"The neighbour {extension.neighbour.station} adds {len(extension.added):,} estimated years to the "
        f"{len(extension.by_year):,} gauged ones. Their logarithms have a correlation of {extension.correlation:.2f} "
        f"over {len(extension.shared):,} shared years."
    )


def extension_method(extension: Extension) -> list[str]:
    """How the estimates were made, for a report."""
    return [
        f"The record was extended from {extension.neighbour.station} by MOVE.3, as in appendix 8 of Bulletin 17C, so "
        f"the values of {listed_runs(extension.added.index)} are estimates.",
        "They carry the mean and variance of the logarithms that the neighbour's whole record implies, and do not say "
        "what happened in any one year.",
        "There are only as many as the neighbour is worth, so the fit, its tests and its limits count each as a year.",
    ]


def extension_section(extension: Extension, design: Design, own: Array) -> Section:
    """`own` holds the design values of the same model on the gauged years alone."""
    added, neighbour = extension.added, extension.neighbour
    rows = zip(map(str, added.index), added, neighbour.values[added.index], strict=True)
    headings = ["Year", titled("Estimate", extension.gauged.unit), titled("At the neighbour", neighbour.unit)]
    change = [fixed(100 * (new / old - 1), 1) if old else np.nan for new, old in zip(design.estimate, own, strict=True)]
    effect = zip(map(Period, design.periods), design.estimate, own, change, strict=True)
    tables = {
        "Estimated years": mixed(rows, headings),
        "Effect of the extension": mixed(effect, ["T (years)", "Extended", "Gauged alone", "Change (%)"]),
    }
    keys = {
        "neighbour": neighbour.station,
        "shared_years": len(extension.shared),
        "correlation": extension.correlation,
        "added": [{"year": year, "value": value} for year, value in zip(added.index.tolist(), added, strict=True)],
        "gauged_alone": own.tolist(),
    }
    further = [{"estimated_years": len(added), "gauged_alone": value} for value in own.tolist()]
    return Section("extension", "The extended record", [gain_sentence(extension)], tables, {"extension": keys}, further)


def ranks_sentence(sample: Sample) -> str:
    """Which rows of a table of ranked values are estimates; empty if none is."""
    ranks = np.flatnonzero(is_estimate(sample)[np.argsort(sample.values.to_numpy(), kind="stable")]) + 1
    return f"Counted from the smallest, these values are estimates: {listed(ranks, 200)}." if ranks.size else ""
