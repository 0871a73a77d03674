"""Treat each UK station in turn as a site with no gauge, and count how often the limits hold what it measured."""

import numpy as np
import pandas as pd

import freqcore as fc
from benchmarks.publishing import publish
from freqcore.regions.attributes import attributes_of
from tests.support import SHARED

EVERY = ["area_km2", "rain_mm", "baseflow_index", "lake_index", "floodplain_share", "easting", "northing"]
SMALL, REPLICATES, SEED = 15, 1000, 27


def network():
    records = fc.read(SHARED / "networks/uk_peaks.csv", kind="annual")
    table = pd.read_csv(SHARED / "networks/uk_attributes.csv", index_col="station", na_values=[-9999])
    return {name: fc.sample(record) for name, record in records.items()}, attributes_of(records, table)


def outcome(fit, sample):
    """The site's estimates and 90% limits, over the mean flood and the 100-year flood of the station's own record."""
    own = {"mean": sample.values.mean(), "flood": fc.fit(sample, "glo").return_level(100)}
    bands = {"mean": fit.mean_flood(), "flood": fit.band(100, replicates=REPLICATES, seed=SEED)}
    found = {"warned": any(note.code == "outside_range" for note in fit.notes)}
    for name, band in bands.items():
        found[f"{name}_held"] = band.lower <= own[name] <= band.upper
        found[f"{name}_above"] = own[name] > band.upper
        found[f"{name}_error"] = np.log(band.estimate / own[name])
        found[f"{name}_width"] = band.upper / band.lower
    return found


def summary(case, outcomes):
    table = pd.DataFrame(outcomes)
    row = {"case": case, "sites": len(table), "warned": 100 * table["warned"].mean()}
    for name in ("mean", "flood"):
        row |= {f"{name}_{side}": 100 * table[f"{name}_{side}"].mean() for side in ("held", "above")}
        row[f"{name}_log_error"] = np.sqrt((table[f"{name}_error"] ** 2).mean())
        row[f"{name}_upper_over_lower"] = table[f"{name}_width"].median()
    return row


def by_regression(samples, attributes, headings, size=None):
    """From all the other stations, or from a few of them drawn at random."""
    generator = np.random.default_rng(SEED)
    for name, sample in samples.items():
        others = [other for other in samples if other != name]
        lenders = {other: samples[other] for other in (generator.choice(others, size, False) if size else others)}
        yield outcome(fc.ungauged(lenders, attributes, attributes.loc[name, headings].dropna().to_dict()), sample)


def nested_pairs(attributes):
    """Stations that are probably on one river: their catchments' centres lie as close as those of nested ones do."""
    areas, basin = attributes["area_km2"], attributes.index.astype(int) // 1000
    for (name, row), own_basin in zip(attributes.iterrows(), basin, strict=True):
        kilometres = np.hypot(attributes["easting"] - row["easting"], attributes["northing"] - row["northing"]) / 1000
        larger = np.maximum(areas, row["area_km2"])
        share = np.minimum(areas, row["area_km2"]) / larger
        near = (basin == own_basin) & (share >= 0.5) & (kilometres < 0.5 * (1 - share) * np.sqrt(larger))
        yield from ((name, gauge) for gauge in attributes.index[near])


def by_area_ratio(samples, attributes):
    for name, gauge in nested_pairs(attributes):
        lenders = {other: each for other, each in samples.items() if other != name}
        yield outcome(fc.ungauged(lenders, attributes, gauge=gauge, area=attributes["area_km2"][name]), samples[name])


def main():
    samples, attributes = network()
    # Without years, the shared floods of the whole network are not worked out again for each site, which is slow.
    undated = {name: fc.sample(each.values.to_numpy()) for name, each in samples.items()}
    cases = {
        "seven attributes": by_regression(undated, attributes, EVERY),
        f"area and rain, {SMALL} stations": by_regression(samples, attributes, EVERY[:2], SMALL),
        "area ratio": by_area_ratio(undated, attributes),
    }
    publish("ungauged", (summary(case, outcomes) for case, outcomes in cases.items()), decimals=2)


if __name__ == "__main__":
    main()
