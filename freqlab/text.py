"""Keep users' text as text, wherever it is shown."""

import html
import math
import re
import textwrap
from typing import NamedTuple

from freqcore import Band, Dataset, Fit, Record
from freqcore.answers.answer import Answer
from freqcore.answers.defence import origin_sentence
from freqcore.curves.curve import period_unit_of
from freqcore.curves.design_values import BandChoice, Design
from freqcore.curves.naming import name_at
from freqcore.io.origins import layout_of
from freqcore.io.record import index_labels
from freqcore.uncertainty.band import DISTRIBUTION_FREE, band_name
from freqcore.wording import amount, figure, percent

TWO_BANDS = "The inner band assumes that this family is right; the outer allows for any that fits the record."
_SYMBOLS = {"xi": "ξ", "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "mu": "μ", "sigma": "σ", "zeta": "ζ"}


def for_markdown(text: object) -> str:
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))
    # Emoji codes, links and arrows are made after escapes are undone; an invisible joiner keeps them from forming.
    return re.sub(r"(\\[:@](?=\S)|\\[-<>](?=\\[->=])|www(?=\\\.))", "\\1\u2060", escaped)


def for_chart(text: object) -> str:
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%", "&#37;")


def symbol(parameter: str) -> str:
    name, _, subscript = parameter.partition("_")
    return _SYMBOLS.get(name, name) + subscript


def rarity_sentence(fit: Fit, choice: BandChoice, value: float) -> str:
    band, unit, asked = choice.rarity(fit, value), period_unit_of(fit), amount(value, fit.unit)

    def period(value: float) -> str:
        return "over a billion" if value > 1e9 else figure(value, 3)

    if band.estimate == math.inf:
        sentence = f"By this fit, {asked} is practically never reached"
    else:
        sentence = f"{asked}: once in {period(band.estimate)} {unit}"
    if not band.kind:
        return f"{sentence}. There are no limits without a band."
    if band.lower > 1e9:
        return f"{sentence}, even at its {band_name(band)} limits. Check the value and its unit."
    return f"{sentence} ({band_name(band)} limits: {period(band.lower)} to {period(band.upper)} {unit})."


def wrapped(text: str) -> str:
    """For a chart's hover label, which does not break lines by itself."""
    return "<br>".join(map(for_chart, textwrap.wrap(text, 50)))


def reading_sentence(data: Dataset, record: Record) -> str:
    """What was understood of the file."""
    values, layout = record.values, layout_of(data, record)
    parts = [f"{len(values):,} {'events' if record.kind == 'events' else record.kind + ' values'}"]
    if len(values) and record.kind != "undated":
        parts[0] += " from {} to {}".format(*index_labels(values.index[[0, -1]], record.labels))
    parts.append(f"in {record.unit}" if record.unit else "with no unit stated")
    if len(record.excluded):
        parts.append(f"and {len(record.excluded):,} set apart")
    columns = [
        f"{role} from “{name}”"
        for role, name in (
            ("dates", layout.date_column),
            ("stations", layout.station_column),
            (
                "values",
                record.variable if layout.value_column and record.variable in layout.columns else layout.value_column,
            ),
        )
        if name
    ]
    details = [layout.format, *([f"{len(data):,} series"] if len(data) > 1 else []), *columns]
    return f"{', '.join(details)}. {', '.join(parts)}."


class Headline(NamedTuple):
    name: str
    value: str
    limits: str


def headline_of(found: Design) -> Headline:
    """Of one design value."""
    limits = f"{percent(found.band.level)} limits {found.span()}" if found.band else "no limits"
    return Headline(name_at(found.fit, found.periods[0]), amount(found.estimate[0], found.fit.unit), limits)


def band_assumptions(band: Band, answer: Answer) -> str:
    family = "one of its families is" if band.kind == "across_families" else "the family is"
    assumed = f"The band assumes that {family} right, the values are independent and the record is stationary."
    if answer.request.combined:
        assumed += " It also takes the two seasons to be independent of each other."
    if band.kind == DISTRIBUTION_FREE:
        return "The band assumes no family, only that the values are independent and the record is stationary."
    if answer.model.prior:
        assumed += " It also takes this river to be like those that it borrows from."
    return f"{assumed} {origin_sentence(answer)}".strip()
