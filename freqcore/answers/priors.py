"""Where the prior of a request's blends comes from."""

from dataclasses import dataclass, replace
from functools import cached_property

from freqcore.errors import Note
from freqcore.estimation.prior import RatioPrior, for_record
from freqcore.io.dataset import station_key
from freqcore.io.record import Record
from freqcore.regions.attributes import read_attributes
from freqcore.regions.network import network_of
from freqcore.regions.network_prior import ratio_prior
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.wording import listed


@dataclass(frozen=True, eq=False)
class LendingStations:
    """Loaded stations that lend a prior. It is worked out when a blend first needs it, and serves every station."""

    stations: tuple[tuple[Record, Recipe], ...]
    unit: str
    outside: tuple[str, ...] = ()  # of the region, which lend nothing
    fewest: int = 0  # values of a station that lends
    attribute_file: bytes | None = None

    @cached_property
    def prior(self) -> RatioPrior:
        outside = set(self.outside)
        network = network_of((each for each in self.stations if each[0].name not in outside), self.unit)
        samples = {name: sample for name, sample in network.samples.items() if len(sample.values) >= self.fewest}
        attributes = None if self.attribute_file is None else read_attributes(self.attribute_file)
        prior = ratio_prior(samples, attributes)
        left_out = {
            "having no sample like this station's": list(network.reasons),
            f"having under {self.fewest} values": [name for name in network.samples if name not in samples],
        }
        notes = tuple(
            Note.info(
                "prior_left_out", f"Stations left out of the prior for {why}: {len(names):,} ({listed(names, 6)})."
            )
            for why, names in left_out.items()
            if names
        )
        return replace(prior, notes=(*notes, *prior.notes))

    def prior_for(self, sample: Sample) -> RatioPrior:
        """From the other stations, at the attributes of this one even if it lends nothing itself."""
        own = for_record(self.prior, sample.station, sample.values.to_numpy())
        if own is not self.prior or self.attribute_file is None:
            return own
        table = read_attributes(self.attribute_file)
        site = table[table.index.map(station_key) == station_key(sample.station)]
        return own.for_site({str(name): value for name, value in site.iloc[0].dropna().items()}) if len(site) else own


PriorChoice = RatioPrior | LendingStations
