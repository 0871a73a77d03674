"""The station numbers and qualification codes that all USGS layouts share."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.agencies.codes import ABOVE, BELOW, ESTIMATED, ICE, PROVISIONAL, REVISED, Code, CodeBook, split_words
from freqcore.io.agencies.series import PEAK_DISCHARGE, Series
from freqcore.io.assembly import SetApart
from freqcore.io.wording import listed

PEAK_CFS = replace(PEAK_DISCHARGE, unit="cfs")
HISTORIC = {"7", "HISTORIC"}
# Each code as NWIS and WATSTORE write it, then as the Water Data API does.
PEAK_MEANINGS = {
    "1 MAXDAILYMEAN": Code("given as a daily mean", "daily_mean_peaks"),
    "2 ESTIMATED": ESTIMATED,
    "3 DAMFAILURE": Code("affected by a dam failure", "unusual_peaks"),
    "4 LESSTHAN": BELOW,
    "5 UNKNOWNREGULATION": Code("affected to an unknown degree by regulation or diversion", "regulated_flows"),
    "6 REGULATED": Code("affected by regulation or diversion", "regulated_flows"),
    "8 GREATERTHAN": ABOVE,
    "9 EVENT": Code("caused by snowmelt, a hurricane, an ice jam or a debris dam", "unusual_peaks"),
    "A YEARUNKNOWN": Code("of uncertain year"),
    "B": Code("of uncertain month or day"),
    "Bd DAYUNKNOWN": Code("of uncertain day"),
    "Bm MONTHUNKNOWN": Code("of uncertain month"),
    "C URBAN": Code("affected by urbanization, mining, farming or channel works", "regulated_flows"),
    "D": Code("from a year in which the base discharge changed"),
    "E": Code("from a year with only the annual peak on file"),
    "F OTHERAGENCY": Code("supplied by another agency"),
    "O OPPORTUNISTIC": Code("recorded by chance, outside systematic gauging", "unusual_peaks"),
    "R REVISED": REVISED,
    # Flags of the gage height, which the API puts on the discharge as well.
    "ICE": ICE,
    "BACKWATER": Code("with a gage height affected by backwater"),
    "EQUIP": Code("with a gage height affected by faulty equipment"),
    "BLWMIN": Code("with a gage height below the least that can be recorded"),
    "NOTMAXGH": Code("whose gage height was not the year's highest"),
    "GHNOTASSCPKQ": Code("with a gage height that is not the peak's"),
}
DAILY_MEANINGS = {
    "A Approved APPROVED M": None,
    "P Provisional PROVISIONAL": PROVISIONAL,
    "e E ESTIMATED": ESTIMATED,
    "< LESSTHAN": BELOW,
    "> GREATERTHAN": ABOVE,
    "R REVISED": REVISED,
    "Ice ICE i": ICE,
    "Eqp EQUIP": Code("affected by faulty equipment", "doubtful_values"),
    "Bkw BACKWATER": Code("affected by backwater", "doubtful_values"),
}


def _split_peak_codes(cell: str) -> list[str]:
    """The codes in a cell. WATSTORE runs them together, as in 27B, while the API writes whole words."""
    codes: list[str] = []
    for word in split_words(cell):
        is_name = word.isalpha() and (len(word) > 3 or word == "ICE")
        codes += [word] if is_name else re.findall("B[dm]|.", word)
    return codes


def _split_daily_codes(cell: str) -> list[str]:
    """The approval may be joined to what qualifies it, as in Ae."""
    codes: list[str] = []
    for word in split_words(cell):
        codes += list(word) if re.fullmatch("[AP][eER<>]+", word) else [word]
    return codes


PEAK_CODES = CodeBook({key: code for keys, code in PEAK_MEANINGS.items() for key in keys.split()}, _split_peak_codes)
DAILY_CODES = CodeBook({key: code for keys, code in DAILY_MEANINGS.items() for key in keys.split()}, _split_daily_codes)


def _heeded(flags: pd.Series, since: pd.Series | None) -> np.ndarray:
    """For each row, the codes that a chronology heeds, as NWIS writes them, and any "since 1862"."""
    names = {name: keys.split()[0] for keys in PEAK_MEANINGS for name in keys.split()} | dict.fromkeys(HISTORIC, "7")
    known = {
        cell: tuple(names[code] for code in PEAK_CODES.codes_in(cell) if names.get(code, "") in set("34678CO"))
        for cell in flags.unique()
    }
    years = [""] * len(flags) if since is None else since.str.extract("^([12][0-9]{3})")[0].fillna("").tolist()
    pairs = zip(flags.tolist(), years, strict=True)
    rows = ((*known[cell], f"since {year}") if year else known[cell] for cell, year in pairs)
    return np.fromiter(rows, dtype=object, count=len(flags))


def with_peak_codes(series: Series, flags: pd.Series | None, since: pd.Series | None = None) -> Series:
    """The series as annual peaks with the codes in `flags`, and its historic peaks set apart.

    `since` is the column that gives the year since which a peak is the highest.
    """
    series = replace(series, kind="annual")
    if flags is None:
        message = "The file has no peak codes, so historic and regulated peaks cannot be told apart."
        return replace(series, notes=(*series.notes, Note("no_peak_codes", message)))
    reason = "marked as historic (code 7): known for its size, such a peak is no part of the systematic record"
    historic = SetApart(PEAK_CODES.marks(flags, HISTORIC), "historic_peaks", reason)
    return replace(series, flags=((flags, PEAK_CODES),), apart=(historic,), peak_codes=_heeded(flags, since))


def site_numbers(written: pd.Series) -> tuple[pd.Series, tuple[Note, ...]]:
    """A column of site numbers with a spreadsheet's damage mended, and a note on that.

    A site number has at least eight digits, so a leading zero that was dropped can be put back.
    """
    sites = written.unique().tolist()
    if any(re.fullmatch("[0-9]{7,}[.,]0+", site) for site in sites):  # from a column of numbers that had a gap
        written = written.str.replace("[.,]0+$", "", regex=True)
        sites = written.unique().tolist()
    if rounded := [site for site in sites if re.fullmatch(r"(?i)[0-9][.,][0-9]+e\+?[0-9]+", site)]:
        raise FreqError(
            f'A spreadsheet has rounded the site number "{rounded[0]}", so stations cannot be told apart. Download the '
            "file again, and do not save it from the spreadsheet."
        )
    if "site_no" in sites:
        line = written.index[written == "site_no"][0]
        raise FreqError(f"The headings on line {line} are not written like the first. Download the file again.")
    short = {site: site.zfill(8) for site in sites if re.fullmatch("[1-9][0-9]{6}", site)}
    if not short:
        return written, ()
    note = Note.info("zeros_restored", f"Put back the leading zero of site numbers: {listed(short.values())}.")
    return written.where(~written.isin(short), "0" + written), (note,)
