"""WATSTORE card images, the fixed-width peak files that PeakFQ reads."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.agencies.grid import tidy
from freqcore.io.agencies.series import Found, Series
from freqcore.io.agencies.usgs_codes import PEAK_CFS, PEAK_CODES, with_peak_codes
from freqcore.io.assembly import SetApart
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_date_parts
from freqcore.io.tables.numbers import to_floats
from freqcore.io.wording import left_out, listed

SIGNATURE = (
    r'(?m)^[" ]*[ZHNY] ?[0-9]{7,15}\b.*\n(?:.*\n){0,12}?[" ]*3 ?[0-9]{7,15}'
    r'|^"?3[0-9]{8} {7}[12][0-9]{3}[ 0-9]{4} {0,6}[0-9]'
    r'|^"?[ZHNYI]( *[^\s",;]{1,15})(?:[ ",;\t].*)?\n(?:.*\n){0,12}?"?3(?=.{15}[12][0-9]{3}[ 0-9]{4}[ 0-9.-]{7})\1'
)
# Columns 2-16 hold the station, 17-24 the date, 25-31 the discharge and 32-43 its codes.
PEAK_CARD = re.compile(r"3(.{15})([12][0-9]{3})([ 01][ 0-9])([ 0-3][ 0-9])([ 0-9.eE+-]{7})([ 0-9A-Za-z,]{12})")
DISCHARGE = re.compile(r"[ 0-9.-]*| *[0-9]+\.?[0-9]*[eE][+-]?[0-9]+ *")
PEAK_FIELDS = ["station", "year", "month", "day", "discharge", "codes"]
DESCRIPTIVE_CARDS = "ZHYI2*#"
# The I card's fields, eight columns each from column 17; its letters are in columns 65-69.
OPTIONS = ("regional skew", "historic years", "historic threshold", "low threshold", "gage base", "skew's error")


def read(text: str, options: Options) -> Found:
    """The annual peaks of every station in the text of a WATSTORE file."""
    peaks, titles, others, spans = {}, {}, {}, {}
    unused, station = [], ""
    faults: dict[str, str] = {}  # a bad card costs its station, since its peak may be the largest
    for line, written in enumerate(text.split("\n"), 1):
        card = written.rstrip(",;\t").strip('"').expandtabs().ljust(43)
        if card[0] in "ZHNYI23":
            station = card[1:16].strip() or station  # an I card may leave it blank
        if (fields := PEAK_CARD.match(card)) and DISCHARGE.fullmatch(fields[5]):
            peaks[line] = [field.strip() for field in fields.groups()]
        elif re.match(r" *3 ?[0-9]{7}|3\S+ +[12][0-9]{3}", card):
            faults.setdefault(
                card.lstrip()[1:].split()[0],
                f'Line {line} ("{written[:45].strip()}") does not keep to the columns of a WATSTORE peak card, so its '
                "discharge cannot be told from its codes. Download the file again, or align the line with the others.",
            )
        elif card[0] == "N":
            titles[card[1:16].strip()] = tidy(card[16:64])
        elif card[0] == "I":
            try:
                spans[station] = _years_to_use(card, line)
            except FreqError as error:
                faults.setdefault(station, str(error))
            if settings := _options_in(card):
                unused.append(f"{station} ({settings})")
        elif card.strip() and card[0] not in DESCRIPTIVE_CARDS:
            others[line] = card.strip()
    peaks, lost = _without_stations(peaks, faults)
    cards = pd.DataFrame(list(peaks.values()), index=list(peaks), columns=PEAK_FIELDS, dtype=str)
    series = Series(
        cells=cards["discharge"],
        stamps=parse_date_parts(cards["year"], cards["month"], cards["day"]),
        stations=cards["station"],
        variable=PEAK_CFS,
        titles=titles,
    )
    notes = [*lost, *left_out("other_cards", pd.Series(others, dtype=str), "line", "with no annual peak")]
    if unused:
        message = f"Only the years of an I card are used. For Bulletin 17C, enter its other settings: {listed(unused)}."
        notes.append(Note("unused_options", message))
    series = with_peak_codes(series, cards["codes"])
    series = replace(series, apart=(*series.apart, *_rejected(cards, spans)))
    return Found("WATSTORE annual peaks", [series], notes=tuple(notes))


def _without_stations(peaks: dict[int, list[str]], faults: dict[str, str]) -> tuple[dict[int, list[str]], list[Note]]:
    """The peaks of the stations that have no fault, and a warning for each of the others.

    Raises if no station is left, or if a bad card belongs to none that is known: it might then be any station's.
    """
    if not faults:
        return peaks, []
    stations = {fields[0] for fields in peaks.values()}
    if stray := [fault for station, fault in faults.items() if station not in stations or stations <= faults.keys()]:
        raise FreqError(stray[0])
    notes = [Note("station_left_out", f"Left out station {station}. {fault}") for station, fault in faults.items()]
    return {line: fields for line, fields in peaks.items() if fields[0] not in faults}, notes


def _options_in(card: str) -> str:
    """The settings of an I card other than its years, in words; "" if it has none."""
    fields = {name: card[16 + 8 * place : 24 + 8 * place].strip() for place, name in enumerate(OPTIONS)}
    # Zero leaves a field unset, but is a skew like any other.
    given = {name: text for name, text in fields.items() if text.strip("0.") or name == OPTIONS[0]}
    return "; ".join(f"{name} {text}" for name, text in (given | {"codes": card[64:69].strip()}).items() if text)


def _years_to_use(card: str, line: int) -> tuple[float, float]:
    first, last = card[70:74].strip(), card[74:78].strip()
    if not all(re.fullmatch("[12][0-9]{3}|0*", year) for year in (first, last)):
        raise FreqError(
            f"Columns 71 to 78 of the I card on line {line} must hold two years, or be blank. Mend the line."
        )
    return int(first or 0), int(last or 0) or np.inf


def _rejected(cards: pd.DataFrame, spans: dict[str, tuple[float, float]]) -> list[SetApart]:
    """The peaks that PeakFQ would reject. `spans` has the first and last water year to use at each station."""
    first, last = np.reshape([spans.get(station, (0, np.inf)) for station in cards["station"]], (-1, 2)).T
    years = to_floats(cards["year"])
    water_years = np.where(to_floats(cards["month"]) >= 10, years + 1, years)
    unfit = PEAK_CODES.marks(cards["codes"], {"3", "O"}) | (to_floats(cards["discharge"]) < 0)
    return [
        SetApart((water_years < first) | (water_years > last), "outside_years", "outside the I card's water years"),
        SetApart(unfit, "rejected_values", "with a dam failure (code 3), chance recording (code O) or a minus sign"),
    ]
