"""A pinned curve that keeps its own season and duration, and the word for it in links and saved files."""

from collections.abc import Callable
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from freqcore.estimation.model import Model
from freqlab.state.record_settings import RecordSettings

Choices = tuple[tuple[str, Any], ...]
EXTREMES = ("maxima", "minima")
_SAMPLING = ("series", "maxima_days", "minima_days", "duration", "total", "season_first", "season_last", "window")
_SPLIT = ("combined", "split_first", "split_last")
_DEFAULTS = {name: RecordSettings.table[name].default for name in (*_SAMPLING, *_SPLIT)}


def _unusual(settings: RecordSettings, names: list[str]) -> Choices:
    return tuple((name, settings[name]) for name in names if settings[name] != _DEFAULTS[name])


def sampling_of(settings: RecordSettings) -> Choices:
    """The choices of series, duration and season that are in force and are not the defaults."""
    seasonal = ["season_first", "season_last", "window"] if settings.season_first else []
    length = (
        "duration" if settings.duration.strip() else "minima_days" if settings.series == "minima" else "maxima_days"
    )
    return _unusual(settings, ["series", length, "total", *seasonal])


class SamplePin(NamedTuple):
    """`split` is empty, unless the curve is the union of two seasons. `column` is for a table by duration."""

    model: Model
    sampling: Choices
    split: Choices = ()
    column: str = ""

    @classmethod
    def of(cls, model: Model, settings: RecordSettings, combined: bool) -> "SamplePin":
        return cls(model, sampling_of(settings), _unusual(settings, list(_SPLIT)) if combined else ())

    @classmethod
    def parse(cls, code: str, model_of: Callable[[str], Model]) -> "SamplePin":
        """The inverse of `code`; raises ValueError."""
        model, *words = code.split(";")
        chosen = {name: unquote(text) for name, _, text in (word.partition("=") for word in words)}
        if chosen.keys() == {"column"} and chosen["column"]:
            return cls(model_of(model), (), column=chosen["column"])
        if unknown := chosen.keys() - _DEFAULTS.keys():
            raise ValueError(f"a pin does not keep {min(unknown)}")
        settings = RecordSettings(**chosen)
        if settings.series not in EXTREMES:
            raise ValueError("only a pin of annual maxima or minima keeps its sample")
        return cls.of(model_of(model), settings, settings.combined)

    @property
    def code(self) -> str:
        """Such as gev:lmom;maxima_days=3;season_first=4;season_last=8."""
        if self.column:
            return f"{self.model.code};column={quote(self.column)}"
        texts = ((name, RecordSettings.table[name].as_text(value)) for name, value in (*self.sampling, *self.split))
        return ";".join([self.model.code, *(f"{name}={quote(text)}" for name, text in texts)])

    @property
    def settings(self) -> dict[str, Any]:
        """All that it keeps, with the defaults."""
        return _DEFAULTS | dict(self.sampling) | dict(self.split)

    def is_model_of(self, settings: RecordSettings) -> bool:
        """Whether it is a single curve through the sample that these settings take."""
        if self.column:
            return self.column == settings.station
        return not self.split and self.sampling == sampling_of(settings)
