"""Data and helpers that several test modules share."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from freqcore.distributions import FAMILIES

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests/cases"  # invented files
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.exists(), reason="the agencies' files are not beside this checkout")
REFERENCE = json.loads((ROOT / "tests/reference/fits.json").read_text())
EXTENSIONS = json.loads((ROOT / "tests/reference/extensions.json").read_text())
SAMPLES = {name: np.array(values) for name, values in REFERENCE["samples"].items()}
FLOODS = SAMPLES["flood_45"]
DEFICITS = pd.read_csv(ROOT / "freqcore/examples/fish_river_deficits.csv")["volume_m3s_days"].to_numpy()
MODELS = [(code, method) for code, family in FAMILIES.items() for method in family.methods]


def codes(notes):
    return {note.code for note in notes}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return packed.getvalue()


def annual_csv(values, header="Year,Peak flow (m3/s)"):
    return "\n".join([header, *(f"{1950 + index},{value}" for index, value in enumerate(values))]).encode()


HOSTILE_NAMES = ("</script><script>document.title=1</script>", "=1+1", "**x**", "$a$", "<b>%{y}</b> :red[z]")


def named_stations():
    rows = [
        f"{name},{1950 + i},{x + 40 * j * (i % 3):.1f}"
        for j, name in enumerate(HOSTILE_NAMES)
        for i, x in enumerate(FLOODS)
    ]
    return "\n".join(["Station,Year,Flow", *rows]).encode()


def _peak_file():
    coded = {0: "4", 1: "8", 2: "3", 3: "6"}
    rows = [("1913-03-00", 9000, "7", "1880"), ("1935-11-02", 7000, "7", "")]
    rows += [(f"{1950 + place}-04-01", x, coded.get(place, ""), "") for place, x in enumerate(FLOODS)]
    lines = (f"USGS\t01234500\t{when}\t{x}\t{code}\t{since}\n" for when, x, code, since in rows)
    return ("agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tyear_last_pk\n" + "".join(lines)).encode()


PEAK_FILE = _peak_file()  # invented, as is its specification
SPECIFICATION = b"""I ASCI peaks.txt
O Plot Style None
' a comment
Station 01234500
  Analyze EMA
  PCPT_Thresh 1880 1994 0 1E+20 Default
  PCPT_Thresh 1880 1949 6500 1E+20 Historic
  Interval 1890 8000 12000 a mark on the mill
  Peak 1960 777
  SkewOpt Weighted
  GenSkew -0.3
  SkewSE 0.5
  LOType FIXED
  LoThresh 400
  WeightOpt HWN
  Urb/Reg Yes
  Latitude 44.5
"""


def daily_flows(seed, dry_years=0):
    """Simulated, for 24 years from April 1990. So many of them are dry for 40 days from 1 August."""
    random, days = np.random.default_rng(seed), pd.date_range("1990-04-01", "2014-03-31")
    weather = np.convolve(random.standard_normal(days.size + 39), np.ones(40) / 40**0.5, "valid")
    flows = pd.Series(np.exp(2 + np.cos(2 * np.pi * (days.day_of_year - 60) / 365) + 0.5 * weather), days).round(3)
    for year in random.permutation(np.arange(1990, 2014))[:dry_years]:
        flows[f"{year}-08-01" : f"{year}-09-09"] = 0
    return flows


def daily_csv(**stations):
    table = pd.concat(stations, names=["Station", "Date"]).rename("Flow (m3/s)")
    return table.to_csv().encode()
