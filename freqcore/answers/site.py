"""A site with no gauge, as the commands, the page and the report show it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from freqcore.answers.request import SiteChoice, given_only
from freqcore.assessment.verdict import unsaid, verdict_keys
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice, Design
from freqcore.curves.kind import Section
from freqcore.curves.plotting import drawn_sample
from freqcore.errors import FreqError, Note
from freqcore.regions.attributes import read_attributes
from freqcore.regions.ungauged import ungauged
from freqcore.series.sample import Sample
from freqcore.uncertainty.band import DEFAULT_KIND
from freqcore.wording import listed, percent

_OPTIONS = ("dist", "name", "gauge", "area", "gauge_area", "exponent", "mean", "error")


class SiteArguments(NamedTuple):
    """What `ungauged` is given."""

    samples: dict[str, Sample]
    attributes: pd.DataFrame | None
    options: dict[str, Any]


def site_arguments(choice: SiteChoice) -> SiteArguments:
    """The stations are those of the region that have enough values."""
    if choice.network.published is not None:
        raise FreqError("A site borrows from the stations' yearly values, and not only their ratios. Choose records.")
    members = {name: each for name, each in choice.network.samples.items() if name not in choice.outside}
    samples = {name: each for name, each in members.items() if len(each.values) >= choice.fewest}
    options = given_only(site=dict(choice.site) or None, **{name: getattr(choice, name) for name in _OPTIONS})
    return SiteArguments(samples, None if choice.attributes is None else read_attributes(choice.attributes), options)


def site_curve(choice: SiteChoice) -> Fit:
    """With notes on the stations that never reached it, and on how their attributes were read."""
    samples, attributes, options = site_arguments(choice)
    fit, network = ungauged(samples, attributes, **options), choice.network
    notes = [*fit._context.notes, *(() if attributes is None else attributes.attrs["notes"])]
    every = (*network.samples, *network.reasons)
    if absent := [name for name in every if name not in samples and name not in choice.outside]:
        message = f"Stations left out for having under {choice.fewest} values, or no like sample: {len(absent):,}"
        notes.append(Note.info("left_out", f"{message} ({listed(absent, 6)})."))
    fit._context = fit._context._replace(notes=tuple(notes))
    return fit


def growth_curve(choice: SiteChoice) -> Fit:
    """What is known of a site before its mean flood is: the curve of one whose mean is exactly 1."""
    samples, _, _ = site_arguments(choice)
    fit = ungauged(samples, dist=choice.dist, name="A site like these", mean=1.0, error=0.0)
    assert fit._sample
    fit._sample = replace(fit._sample, variable="Times the mean flood", unit="")
    return fit


@dataclass(frozen=True, eq=False)
class SiteAnswer:
    """The site's curve at the return periods of a request, and at the level of its band."""

    fit: Fit
    periods: tuple[float, ...]
    band: BandChoice

    @property
    def name(self) -> str:
        return drawn_sample(self.fit).station

    @cached_property
    def design(self) -> Design:
        """It has one kind of band, whichever the station's own fit has."""
        return replace(self.band, kind=DEFAULT_KIND, predictive=False, withheld="").design(self.fit, self.periods)

    @property
    def notes(self) -> list[Note]:
        """Without what the verdict says."""
        return unsaid(self.design.notes, self.design.verdict)

    @property
    def basis(self) -> Section:
        """Where the mean flood and the growth curve come from."""
        (section,) = self.design.choice.sections(self.fit, max(self.periods))
        return section

    @cached_property
    def section(self) -> Section:
        design, basis = self.design, self.basis
        sentences = [
            f"{self.name} has no gauge. Its design values have {percent(self.band.level)} limits.",
            *basis.sentences,
            f"Verdict on the site's curve: {design.verdict}",
        ]
        keys = {"name": self.name, "dist": self.fit.dist, "params": self.fit.params, **basis.keys}
        keys |= {"design_values": design.records(), "verdict": verdict_keys(design.verdict)}
        rows = [
            {"site": self.name, "site_value": row["value"], "site_lower": row["lower"], "site_upper": row["upper"]}
            for row in design.records()
        ]
        tables = {"Design values at the site": design.labelled(), **basis.tables}
        notes = [note.about(self.name) for note in self.notes]
        return Section(basis.id, basis.title, sentences, tables, {"ungauged": keys}, rows, notes)
