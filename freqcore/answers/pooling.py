"""A region and one station's curve in it, as the commands, the page and the report show them."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from freqcore.answers.request import RegionChoice
from freqcore.assessment.verdict import unsaid, verdict_keys
from freqcore.context import context_of
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice, Design
from freqcore.curves.kind import Section
from freqcore.distributions import find_family
from freqcore.errors import FreqError, Note
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_model
from freqcore.io.wording import counted
from freqcore.numerics.arrays import Array
from freqcore.numerics.progress import Progress, unwatched
from freqcore.printing import mixed
from freqcore.regions.network import Network
from freqcore.regions.region import Region
from freqcore.regions.sharing import concurrent
from freqcore.regions.verdicts import SHARING_NOTES, region_verdicts
from freqcore.series.sample import Sample
from freqcore.wording import percent

_FEWEST_SIMULATIONS = 100
HISTORY_UNUSED = Note("history_unused", "Pooling cannot use this station's historic floods or intervals.")


def region_of(
    network: Network,
    outside: tuple[str, ...],
    fewest: int,
    correlation: float | None,
    most_values: float,
    replicates: int,
    seed: int,
    progress: Progress = unwatched,
) -> Region:
    """The stations of a network, less those `outside`, with as many simulations as `most_values` allows."""
    if not network.independent:
        raise FreqError(
            "These ratios describe daily flows, which are not independent, so the regional tests do not apply. "
            "Choose stations with annual extremes or events."
        )
    table, reasons = network.ratios(fewest)
    members = table.drop(index=list(outside), errors="ignore")
    simulations = int(min(replicates, most_values / max(members["n"].sum(), 1)))
    if simulations < _FEWEST_SIMULATIONS:
        raise FreqError("This region holds more values than a page simulates. Form a smaller one.")
    samples = {name: sample for name, sample in network.samples.items() if name in members.index}
    return Region(members, reasons, simulations, seed, progress, correlation, concurrent(samples), samples)


def pooled_curve(region: Region, station: str, dist: str) -> Fit:
    """A station's curve, for a request that has it as its fit."""
    if station not in region.ratios.index:
        reason = region.left_out.get(station, "It was taken out.")
        raise FreqError(f"{station} is not in the region, so it has no pooled curve. {reason} Use its own record.")
    return region.at(station, dist)


@dataclass(frozen=True, eq=False)
class Pooling:
    region: Region
    choice: RegionChoice
    station: str
    periods: tuple[float, ...]
    level: float
    has_history: bool  # whether more is known of the station than its gauged peaks

    @property
    def sample(self) -> Sample | None:
        """The station's; None if only its ratios are known."""
        return self.choice.network.samples.get(self.station)

    @cached_property
    def growth(self) -> Fit:
        """The growth curve, in the station's tail and at its rate."""
        if self.sample is None:
            return self.region.at(None, self.choice.dist)
        return self.region.at(None, self.choice.dist, tail=self.sample.tail, rate=self.sample.rate)

    @cached_property
    def curve(self) -> Fit:
        """The station's pooled curve, or the growth curve if it has no values."""
        return self.region.at(self.station, self.choice.dist) if self.sample else self.growth

    @cached_property
    def alone(self) -> Fit | None:
        """The same family fitted to the station's own values, if it can be."""
        if self.sample:
            with suppress(FreqError):
                return fit_model(context_of(self.sample), Model.of(self.choice.dist, "lmom"), "keep")
        return None

    def prepare(self, progress: Progress) -> None:
        """Do the slow part of the bounds now, where it can be watched."""
        self.region._errors(self.curve.dist, progress)

    def design(self, curve: Fit) -> Design:
        """At those of the return periods that the station's rate allows."""
        return BandChoice(self.level).design(
            curve, [T for T in self.periods if T * curve.rate > 1] or [100 / curve.rate]
        )

    def _values_alone(self) -> Array:
        periods = self.design(self.curve).periods
        return np.ravel(self.alone.return_level(periods)) if self.alone else np.full(periods.size, np.nan)

    def station_table(self) -> pd.DataFrame:
        """The pooled design values and their bounds, beside those of the station `alone`."""
        return self.design(self.curve).labelled().assign(**{"Station alone": self._values_alone()})

    def growth_table(self) -> pd.DataFrame:
        """The growth factors and their bounds."""
        table = self.design(self.growth).labelled()
        return table.rename(columns={table.columns[1]: "Growth factor"})

    @property
    def alone_sentence(self) -> str:
        """What the column "Station alone" holds, or why it is empty."""
        family = find_family(self.choice.dist).label
        if self.alone is None:
            return f"“Station alone” is empty, since the same family ({family}) cannot be fitted to its own values."
        return f"“Station alone” is the same family ({family}), fitted by L-moments to its own {self.alone.n:,} values."

    @property
    def findings(self) -> list[tuple[bool, str]]:
        """Sentences on the region, each with whether it is a doubt."""
        return region_verdicts(self.region, self.choice.picked_by_ratios and bool(self.choice.outside))

    @property
    def notes(self) -> list[Note]:
        """Without what the findings or the sample say."""
        said = (*SHARING_NOTES, "left_out")
        of_sample = self.sample.notes if self.sample else ()
        design = self.design(self.curve)
        found = [*self.region.notes, *unsaid(design.notes, design.verdict)]
        if self.has_history:
            found.append(HISTORY_UNUSED)
        return [note for note in found if note.code not in said and note not in of_sample]

    def statistics(self) -> pd.DataFrame:
        scores = self.region.Z
        names = ["H1", "H2", "H3", *(f"Z, {find_family(code).label.split(',')[0]}" for code in scores)]
        return mixed([[*self.region.H, *scores.values()]], names)

    def members(self) -> pd.DataFrame:
        region, names = self.region, {"mean": "Mean", "t2": "L-Cv", "t3": "L-skewness", "t4": "L-kurtosis"}
        table = region.ratios.rename(columns=names).assign(Discordancy=region.discordancy)
        table["Verdict"] = ["discordant" if far else "" for far in region.discordancy > region.critical_discordancy]
        return table.rename_axis("Station").reset_index()

    @cached_property
    def section(self) -> Section:
        region, curve = self.region, self.curve
        design, count = self.design(curve), len(region.ratios)
        as_note = {note.message: note for note in region.notes}  # a report knows a note's hint by its code
        sentences = [
            f"The station is pooled with {counted(count - 1, 'other')}, by a {find_family(curve.dist).label} growth "
            f"curve with {percent(self.level)} bounds from simulated regions.",
            self.alone_sentence,
            *(as_note.get(words, words) for _, words in self.findings),
            f"Verdict on the pooled curve: {design.verdict}",
        ]
        alone = self._values_alone().tolist()
        keys = {
            "dist": curve.dist,
            "stations": list(region.ratios.index),
            "correlation": region.correlation,
            "H": region.H.tolist(),
            "Z": region.Z,
            "design_values": design.records(),
            "station_alone": alone,
            "verdict": verdict_keys(design.verdict),
        }
        rows = [
            {"pooled": row["value"], "pooled_lower": row["lower"], "pooled_upper": row["upper"], "station_alone": own}
            for row, own in zip(design.records(), alone, strict=True)
        ]
        tables = {"Pooled design values": self.station_table(), "Regional statistics": self.statistics()}
        left_out = [note for note in region.notes if note.code == "left_out"]
        return Section("region", "The region", sentences, tables, {"region": keys}, rows, [*left_out, *self.notes])
