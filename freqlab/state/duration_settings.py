"""The choices of the Durations page."""

import re

import pandas as pd

from freqcore.distributions import FAMILIES
from freqcore.durations.joint import JOINT_FAMILIES
from freqcore.durations.maxima import as_durations
from freqcore.durations.volumes import VOLUME_UNITS
from freqcore.estimation.model import METHODS, Model
from freqcore.series.durations import duration_label
from freqlab.state.prior_settings import PriorSettings
from freqlab.state.setting_types import Number, Pick, Switch, Typed


class Durations(Typed[tuple[pd.Timedelta, ...]]):
    """The shortest first. None stands for those that suit the data."""

    def parse(self, text: str) -> tuple[pd.Timedelta, ...]:
        if re.search(r"(?<![\d.])\d+,\d+\s*[^\W\d]", text):  # 1,5 h is one duration to some, and two to others
            raise ValueError("Give each duration its unit, and write a decimal with a point, as in 1.5 h, 3 h.")
        words = [word for word in re.split(r"[,;]|(?<=[^\W\d])\s+(?=\d)", text) if word.strip()]
        return as_durations(words) if words else ()

    def plain(self, value: tuple[pd.Timedelta, ...]) -> str:
        return ", ".join(map(duration_label, value))


class DurationSettings(PriorSettings):
    durations = Durations("Durations", "Such as 15 min, 1 h, 3 d. Left blank, they suit the data.", ())
    durations_task = Pick(
        "Task",
        "What to take from a record of flow.",
        "",
        {"": "As on Data", "high": "Flood volumes", "low": "Low flows"},
    )
    durations_joint = Switch(
        "Joint fit", "The durations share their shape, and their curves never cross. Off fits each alone.", True
    )
    durations_dist = Pick(
        "Family", "The distribution of each duration's maxima.", "gev", {c: each.label for c, each in FAMILIES.items()}
    )
    durations_method = Pick(
        "Method", "How each duration is fitted.", "lmom", {code: each.label for code, each in METHODS.items()}
    )
    durations_view = Pick("View", "What to draw.", "rate", {"rate": "Intensity", "amount": "Depth"})
    durations_beyond = Switch("Extrapolate", "Allow durations beyond those that the data give.", False)
    allowance = Number(
        "Climate allowance (%)", "Your own figure. The raised values stand beside the others.", 0.0, -90.0, 500.0, 5.0
    )
    volume_unit = Pick(
        "Volumes in", "Flow·days are the mean flow times the days.", "", {"": "Customary"} | VOLUME_UNITS
    )
    report_durations = Switch("Add to the report", "The curves of all durations follow the result there.", False)

    @property
    def durations_model(self) -> Model:
        """A family or a method that cannot be used gives way to the first that can."""
        if self.durations_joint:
            return Model.of(self.durations_dist if self.durations_dist in JOINT_FAMILIES else JOINT_FAMILIES[0], "lmom")
        methods = FAMILIES[self.durations_dist].methods
        return Model.of(self.durations_dist, self.durations_method if self.durations_method in methods else methods[0])
