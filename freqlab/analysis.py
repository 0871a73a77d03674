"""One analysis: a source and the choices made, from which every number follows."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from freqcore import Band, Fit, Record
from freqcore.estimation.model import Model
from freqcore.series.sample import Sample, sample_of
from freqlab.settings import RECORD_SETTINGS, Settings, defaults, model_of, number_list
from freqlab.source import Source

T = TypeVar("T")

# What suits each example best, over the defaults.
EXAMPLE_SETTINGS: dict[str, Settings] = {
    "fish-deficits": {"dist": "ll2", "method": "gm", "log": True},
    "fish-maxima": {"dist": "gev", "method": "lmom", "log": False},
}
FIRST_EXAMPLE = "fish-deficits"


@dataclass(eq=False)
class Analysis:
    source: Source
    settings: Settings
    _memory: dict[str, tuple[Hashable, Any]] = field(default_factory=dict, repr=False)

    @classmethod
    def of_example(cls, code: str = FIRST_EXAMPLE) -> "Analysis":
        return cls(Source.of_example(code), defaults() | EXAMPLE_SETTINGS[code])

    def load(self, source: Source) -> None:
        """Move to other data, keeping the choices that outlast a record. If it cannot be read, nothing moves."""
        source.dataset  # noqa: B018
        self.source = source
        self.settings.update(defaults(RECORD_SETTINGS) | EXAMPLE_SETTINGS.get(source.example, {"log": False}))
        self._memory.clear()

    def remember(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The last result under each name is kept, so memory is bounded and never shared between users."""
        kept = self._memory.get(name)
        if kept is None or kept[0] != key:
            kept = self._memory[name] = (key, compute())
        return kept[1]

    @property
    def record(self) -> Record:
        data = self.source.dataset
        return data.get(self.settings["station"]) or next(iter(data.values()))

    @property
    def sample(self) -> Sample:
        key = (self.source, *(self.settings[name] for name in RECORD_SETTINGS))
        return self.remember(
            "sample", key, lambda: sample_of(self.record, self.settings["tail"], self.settings["per_event"])
        )

    @property
    def model(self) -> Model:
        return model_of(self.settings)

    @property
    def fit(self) -> Fit:
        sample, model, zeros = self.sample, self.model, self.settings["zeros"]
        return self.remember("fit", (sample, model, zeros), lambda: sample.fit(model, zeros))

    @property
    def periods(self) -> list[float]:
        return number_list(self.settings["periods"])

    @property
    def band_options(self) -> dict[str, Any]:
        chosen = self.settings
        return {
            "level": chosen["level"] / 100,
            "kind": chosen["band"],
            "replicates": chosen["replicates"],
            "seed": chosen["seed"],
        }

    def band(self, periods: Any, **changes: Any) -> Band:
        return self.fit.band(periods, **self.band_options | changes)
