"""A set of stations: the samples of a file's records, or a published table of their ratios."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.record import Record
from freqcore.regions.published import read_ratios
from freqcore.regions.ratios import USUAL_QUICK, Quick, ratio_table
from freqcore.series import units
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import sample_of


@dataclass(frozen=True, eq=False)
class Network:
    reasons: dict[str, str]  # why a station of the source is missing
    samples: dict[str, Sample] = field(default_factory=dict)
    published: pd.DataFrame | None = None  # in place of samples
    independent: bool = True  # whether each record length counts independent values, as simulations assume
    notes: tuple[Note, ...] = ()  # on how a published table was read

    def ratios(
        self,
        fewest: int,
        logs: bool = False,
        quick: Quick = USUAL_QUICK,
        trim: tuple[float, float] = (1, 1),
        drop_largest: bool = False,
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        """A row a station with at least `fewest` values, and why each of the others has none."""
        if self.published is not None:
            return self.published, self.reasons
        values: dict[str, Any] = {name: sample.values.to_numpy() for name, sample in self.samples.items()}
        table, left_out = ratio_table(values, fewest - 1 if drop_largest else fewest, logs, drop_largest, quick, trim)
        return table, self.reasons | left_out

    @property
    def names(self) -> list[str]:
        return list(self.samples if self.published is None else self.published.index)


def published_network(content: bytes, independent: bool = True) -> Network:
    """From the bytes of a table of ratios."""
    table, reasons = read_ratios(content)
    notes = table.attrs.pop("notes")
    return Network(reasons, published=table, independent=independent, notes=notes)


def network_of(stations: Iterable[tuple[Record, Recipe]], unit: str) -> Network:
    """Each record's sample in this unit, and the reason for each that has none or measures something else."""
    samples, reasons = {}, {}
    for record, recipe in stations:
        try:
            samples[record.name] = sample_of(record, in_unit(record, recipe, unit))
        except FreqError as error:
            reasons[record.name] = str(error)
    return Network(reasons, samples, independent=all(sample.independent for sample in samples.values()))


def in_unit(record: Record, recipe: Recipe, unit: str) -> Recipe:
    """The recipe that gives the record's sample in the unit that another station is shown in."""
    if not units.units_alike(unit, record.unit):
        raise FreqError(f"It is in {record.unit or 'no stated unit'}, unlike the chosen station.")
    shown, wanted = recipe.to_unit or record.unit, units.standard_unit(unit)
    if not wanted or shown == unit or units.unit_factor(shown, wanted) == 1:
        return recipe
    return replace(recipe, to_unit=wanted)
