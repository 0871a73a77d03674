"""Records that ship with the package, each with its credit."""

from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from typing import Any

from freqcore.io.dataset import Dataset
from freqcore.io.reader import read


@dataclass(frozen=True)
class Example:
    """A record that ships as a file.

    `column` is its value column, if it needs naming. `details` are fields of `Record` that the file does not state.
    """

    label: str
    file: str
    credit: str
    column: str | None = None
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def content(self) -> bytes:
        """The bytes of the file."""
        return files(__name__).joinpath(self.file).read_bytes()


_FISH_RIVER = "Derived from the daily flows of USGS gauge 01013500, Fish River near Fort Kent (public domain)"

EXAMPLES = {
    "fish-deficits": Example(
        "Fish River low-flow deficits (a reconstruction)",
        "fish_river_deficits.csv",
        f"{_FISH_RIVER}, 1981–1999. A reconstruction of the sample of Ashkar & Mahdi (2006), who print neither their "
        "data nor their pooling rule. The rule here was picked to match their summary statistics.",
        "volume_m3s_days",
        {"name": "Fish River deficits", "variable": "Deficit volume", "unit": "m³/s·days", "observed_years": 19.0},
    ),
    "fish-maxima": Example(
        "Fish River annual maxima",
        "fish_river_annual_maxima.csv",
        f"{_FISH_RIVER}, water years 1981–2014.",
        "max_daily_flow_m3s",
        {"name": "Fish River maxima", "variable": "Annual maximum daily flow", "unit": "m³/s"},
    ),
    "arkansas-history": Example(
        "Arkansas River, with historic floods",
        "arkansas_river_peaks.csv",
        "The Arkansas River at Pueblo, Colorado: example 4 of Bulletin 17C (England et al., 2019; public domain), as "
        "transcribed in the U.S. Army Corps of Engineers' RMC-BestFit.",
        details={"name": "Arkansas River at Pueblo", "variable": "Annual peak flow", "unit": "cfs"},
    ),
    "usgs-daily": Example(
        "USGS 09447000 daily flow",
        "usgs_09447000_daily.csv",
        "Daily mean flow at USGS gauge 09447000, 2001–2010 (public domain), as the Python package baseflow carries it.",
        details={"name": "USGS 09447000", "variable": "Daily flow", "unit": "m³/s"},
    ),
    "simulated-region": Example(
        "Fourteen stations (simulated)",
        "simulated_region.csv",
        "Simulated, not observed. Thirteen stations share a GEV growth curve (ξ = 0.8, α = 0.28, k = −0.12); "
        "station 10 is more variable and more skewed (0.62, 0.33, −0.36).",
        details={"variable": "Annual peak flow", "unit": "m³/s"},
    ),
    "nebraska-region": Example(
        "Twenty stations in eastern Nebraska",
        "nebraska_region.csv",
        "Annual peaks of USGS gauges numbered 06797500 to 06804000, in the Elkhorn and lower Platte basins, "
        "water years 1960–2020 (public domain). The USGS marks some of them as regulated or estimated.",
        details={"variable": "Annual peak flow", "unit": "cfs"},
    ),
    "simulated-rain": Example(
        "Rain from 5 minutes to a day (simulated)",
        "simulated_rain.csv",
        "Simulated, not observed. The annual maxima of 40 years of twenty storms each, in which one storm often sets "
        "the maxima of several durations.",
    ),
}

# Label, credit and content.
MASSACHUSETTS = (
    "23 Massachusetts sites",
    "Ratios of daily flows, from Table 1 of Vogel & Fennessey (1993).",
    files(__name__).joinpath("massachusetts_ratios.csv").read_bytes(),
)


@cache
def load_example(code: str) -> Dataset:
    """The records of the example that has this key in `EXAMPLES`."""
    example = EXAMPLES[code]
    data = read(example.content, name=example.file, value_column=example.column)
    return Dataset([replace(record, **example.details) for record in data.values()], data.layout, data.notes)
