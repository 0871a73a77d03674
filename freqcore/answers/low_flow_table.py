"""The table of low flows: its rows, those that contradict each other, and how it is shown."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Any

import pandas as pd

from freqcore.assessment.verdict import Verdict, faults_in
from freqcore.curves.kind import Section
from freqcore.errors import FreqError, Note
from freqcore.estimation.model import Model
from freqcore.printing import mixed
from freqcore.series.annual import Season
from freqcore.series.flow_duration import FlowDuration
from freqcore.series.low_flow_names import Statistic, season_label
from freqcore.series.sample import Sample
from freqcore.wording import figure, listed, percent, titled

NO_RESULT = "no result"
OUT_OF_ORDER = "out_of_order"


@dataclass(frozen=True, eq=False)
class Row:
    """One statistic of one station and season. One that cannot be had has no `verdict`, and a `refusal` instead."""

    station: str
    season: Season
    statistic: Statistic
    unit: str
    sample: Sample | None = None
    model: Model | None = None
    label: str = ""  # of the curve
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    verdict: Verdict | None = None
    warnings: tuple[Note, ...] = ()  # those that the verdict does not say
    refusal: str = ""

    @property
    def name(self) -> str:
        """Within its station."""
        return f"{self.statistic.name} of {season_label(self.season)}" if self.season else self.statistic.name

    @property
    def level(self) -> str:
        return self.verdict.level if self.verdict else NO_RESULT

    @property
    def years(self) -> int | None:
        return len(self.sample.values) if self.sample else None

    @property
    def dry_years(self) -> int | None:
        return int((self.sample.values == 0).sum()) if self.sample else None

    @property
    def doubts(self) -> list[Note]:
        """Why it has no result, or all that speaks against it."""
        if not self.verdict:
            return [Note("no_result", f"No result. {self.refusal}")]
        return [*(Note(fault.code or "verdict", fault.reason) for fault in faults_in(self.verdict)), *self.warnings]

    def record(self) -> dict[str, Any]:
        """For programs."""
        return {
            "station": self.station,
            "season": season_label(self.season),
            "statistic": self.statistic.name,
            "estimate": self.estimate,
            "lower": float(self.lower),
            "upper": float(self.upper),
            "verdict": self.level,
            "unit": self.unit,
            "years": self.years,
            "dry_years": self.dry_years,
            "model": self.model.code if self.model else "",
            "reasons": " ".join(self.verdict.reasons) if self.verdict else self.refusal,
            "notes": " ".join(note.message for note in self.warnings),
        }


def _cannot_exceed(low: Row, high: Row) -> bool:
    """A mean of fewer days falls lower, and so does a rarer one. So does the whole year's, beside a season's."""
    if low.season == high.season:
        return low.statistic.days <= high.statistic.days and low.statistic.period >= high.statistic.period
    return low.season is None and low.statistic == high.statistic


def with_order_checked(rows: Sequence[Row]) -> list[Row]:
    """One station's rows. Where two that were fitted apart come out in the wrong order, both get a warning."""
    found = defaultdict(list)
    for low, high in permutations(rows, 2):
        if low.estimate > high.estimate and _cannot_exceed(low, high) and figure(low.estimate) != figure(high.estimate):
            message = (
                f"The {low.name} ({figure(low.estimate)}) is above the {high.name} ({figure(high.estimate)}), which "
                "is the wrong order. Each is fitted to its own minima, so at least one of them is off."
            )
            for row in (low, high):
                found[row].append(Note(OUT_OF_ORDER, message))
    return [replace(row, warnings=(*row.warnings, *found[row])) if row in found else row for row in rows]


@dataclass(frozen=True, eq=False)
class LowFlowTable:
    """`model` is the one that was named for every row, if any."""

    rows: Sequence[Row]
    model: Model | None
    level: float

    @property
    def stations(self) -> dict[str, list[Row]]:
        found = defaultdict(list)
        for row in self.rows:
            found[row.station].append(row)
        return found

    @property
    def detail(self) -> str:
        """What follows the table's name."""
        return f"with {percent(self.level)} limits"

    @property
    def sentences(self) -> list[str]:
        """How the rows were made."""
        labels = {row.label for row in self.rows if row.verdict}
        how = f"by {self.model.label}" if self.model else "by the model suggested for them"
        if not self.model and labels:
            how += f": {labels.pop()}" if len(labels) == 1 else ", which the table names"
        fitted = f"Each row's yearly minima are fitted on their own, {how}."
        if any(row.verdict for row in self.rows) and not any(row.model for row in self.rows):
            fitted = "Too few years have flow for a family to be fitted, so each row is read from its ranked minima."
        seasonal = any(row.season for row in self.rows)
        inside = " In a season, all those days lie inside it." if seasonal else ""
        return [
            f"A statistic such as 7Q10 is the lowest mean flow of 7 days that comes once in 10 years.{inside}",
            fitted,
        ]

    @property
    def order_notes(self) -> list[Note]:
        """On the rows that contradict each other."""
        found = ((row, note) for row in self.rows for note in row.warnings if note.code == OUT_OF_ORDER)
        several = len(self.stations) > 1
        return list(dict.fromkeys(note.about(row.station) if several else note for row, note in found))

    def remarks(self) -> Iterator[tuple[str, Note]]:
        """Each doubt once for a station, after the names of the rows that it concerns."""
        stations = self.stations
        for station, rows in stations.items():
            concerned = defaultdict(list)
            for row in rows:
                for note in row.doubts:
                    concerned[note].append(row.name)
            for note, names in concerned.items():
                which = "Every row" if len(names) == len(rows) > 1 else listed(names)
                yield (f"{station}, {which[0].lower()}{which[1:]}" if len(stations) > 1 else which), note

    def frame(self) -> pd.DataFrame:
        """The table for programs."""
        table = pd.DataFrame([row.record() for row in self.rows]).astype({"years": "Int64", "dry_years": "Int64"})
        table.attrs["notes"] = (Note.info("method", " ".join(self.sentences)), *self.order_notes)
        return table

    def labelled(self) -> pd.DataFrame:
        """The table for people, without the columns that would say the same in every row."""
        rows = self.rows
        units, labels = {row.unit for row in rows}, {row.label for row in rows if row.verdict}
        named_once = len(labels) <= 1 and (not self.model or labels <= {self.model.label})
        columns: list[tuple[str, object, list[Any]]] = [
            ("Station", len(self.stations) > 1, [row.station for row in rows]),
            ("Season", any(row.season for row in rows), [season_label(row.season) for row in rows]),
            ("Statistic", True, [row.statistic.name for row in rows]),
            (titled("Value", rows[0].unit if len(units) == 1 else ""), True, [row.estimate for row in rows]),
            ("Lower", True, [row.lower for row in rows]),
            ("Upper", True, [row.upper for row in rows]),
            ("Unit", len(units) > 1, [row.unit for row in rows]),
            ("Verdict", True, [row.level for row in rows]),
            ("Years", True, [row.years for row in rows]),
            ("Dry years", any(row.dry_years for row in rows), [row.dry_years for row in rows]),
            ("Model", not named_once, [row.label for row in rows]),
        ]
        shown = {heading: cells for heading, wanted, cells in columns if wanted}
        return mixed(zip(*shown.values(), strict=True), list(shown))


def low_flow_section(table: LowFlowTable, duration: FlowDuration | FreqError) -> Section:
    """The table, and the flow-duration curve of one station or the reason that there is none."""
    sentences, tables = table.sentences, {"Low flows": table.labelled()}
    keys: dict[str, Any] = {"level": table.level, "low_flows": [row.record() for row in table.rows]}
    notes = [note.about(subject) for subject, note in table.remarks()]
    if isinstance(duration, FreqError):
        notes.append(Note("no_flow_duration", f"There is no flow-duration curve. {duration}"))
        return Section("low_flows", "Low flows", sentences, tables, keys | {"flow_duration": None}, notes=notes)
    flows = zip(duration.percentages, duration.flows.tolist(), strict=True)
    keys["flow_duration"] = duration.counts | {"flows": [{"exceeded": each, "value": flow} for each, flow in flows]}
    tables["Flow duration"] = duration.labelled()
    notes += [Note.info("counted", duration.sentence), *duration.notes]
    return Section("low_flows", "Low flows", sentences, tables, keys, notes=notes)
