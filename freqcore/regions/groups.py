"""Ways to pick the stations of a region from a network."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy

from freqcore.errors import FreqError
from freqcore.io.dataset import station_key
from freqcore.numerics.arrays import Array, whole
from freqcore.numerics.progress import Halted, Progress, stage, unwatched
from freqcore.regions.attributes import attributes_of, coordinates
from freqcore.regions.region import Region, ratios_of
from freqcore.regions.sharing import checked_correlation, concurrent
from freqcore.wording import listed

_SIMULATIONS = 500


def by_list(names: Iterable[str], text: str) -> list[str]:
    """The stations that a pasted list names. An item that ends in * is a prefix."""
    known = {name: station_key(name) for name in names}
    keys, picked, unknown = set(known.values()), set[str](), []
    for item in filter(None, (each.strip(" \r\"'") for each in re.split(r"[,;\n\t]", text))):
        several = re.fullmatch(r"(\S*\d\S*\s+)+\S*\d\S*", item) and item not in known
        for word in item.split() if several else [item]:
            if word.endswith("*"):
                found = _starting(known, word[:-1])
            else:
                wanted = station_key(word)
                found = [name for name, key in known.items() if key == wanted] if wanted in keys else []
            picked.update(found)
            if not found:
                unknown.append(word)
    if unknown:
        raise FreqError(f"No station here matches {listed(unknown, 6)}. They are named like {listed(known, 2)}.")
    return [name for name in known if name in picked]


def _starting(names: Iterable[str], prefix: str) -> list[str]:
    every, start = list(names), prefix.casefold()
    exact = [name for name in every if name.casefold().startswith(start)]
    return exact or [name for name in every if start.strip("0") and station_key(name).startswith(start.lstrip("0"))]


def by_prefix(names: Iterable[str], text: str) -> list[str]:
    return by_list(names, ",".join(f"{each.strip(' *')}*" for each in re.split("[,;]", text) if each.strip(" *")))


def _space(attributes: pd.DataFrame) -> tuple[pd.Index, Array]:
    """The stations that have every attribute, as points. Each attribute has unit variance, as does a place."""
    table = attributes.dropna().astype(float)
    blocks = []
    if place := coordinates(table.columns):
        east, north, degrees = table.pop(place[0]), table.pop(place[1]), place[2]
        if degrees:  # on the sphere, so that the date line is no boundary
            lon, lat = np.radians(east), np.radians(north)
            blocks.append(np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]))
        else:
            blocks.append(np.column_stack([east, north]))
    for _, column in table.items():
        spans_orders = 0 < 10 * column.min() < column.max()
        blocks.append((np.log(column) if spans_orders else column).to_numpy()[:, None])
    if len(table) < 2 or not blocks:
        raise FreqError("Fewer than 2 stations have every attribute chosen. Choose other attributes, or fill them in.")
    return table.index, np.hstack([block / (np.sqrt(block.var(axis=0).sum()) or 1) for block in blocks])


def clusters(attributes: pd.DataFrame, count: int) -> list[list[Any]]:
    """By Ward's method, the largest first."""
    names, points = _space(attributes)
    labels = hierarchy.fcluster(hierarchy.linkage(points, "ward"), whole(count, "groups", 1), "maxclust")
    return sorted((names[labels == label].tolist() for label in pd.unique(labels)), key=len, reverse=True)


def nearest(attributes: pd.DataFrame, station: Any, count: int) -> list[Any]:
    """The station itself, and then its neighbours."""
    names, points = _space(attributes)
    if station not in names:
        raise FreqError(f"Station {station} lacks some of the attributes. Fill them in, or choose another station.")
    distances = np.linalg.norm(points - points[names.get_loc(station)], axis=1) - (names == station)
    return names[distances.argsort(kind="stable")[: whole(count, "count", 2)]].tolist()


def group_table(
    ratios: pd.DataFrame,
    groups: Sequence[list[Any]],
    samples: Mapping[Any, Any],
    correlation: float | None,
    seed: int = 0,
    progress: Progress = unwatched,
) -> pd.DataFrame:
    """`H1` is NaN for a group that cannot be pooled, such as a single station."""
    rows, correlation = [], checked_correlation(correlation)
    for index, members in enumerate(groups):
        years = concurrent({name: samples[name] for name in members if name in samples})
        shown = stage(progress, index, len(groups))
        try:
            h1 = Region(ratios.loc[members], {}, _SIMULATIONS, seed, shown, correlation, years).H[0]
        except Halted:
            raise
        except FreqError:
            h1 = np.nan
        rows.append({"stations": members, "years": int(ratios.loc[members, "n"].sum()), "H1": h1})
    return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="group"))


def group_stations(
    samples_by_station: Mapping[Any, Any],
    attributes: pd.DataFrame,
    count: int,
    *,
    near: Any = None,
    correlation: float | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Suggest `count` groups from a table of attributes with a row a station, or the `count` stations `near` one.

    Parameters
    ----------
    samples_by_station : mapping
        Each station's values or `Sample`, by name.
    attributes : pandas.DataFrame
        Numbers that describe each station, such as its area and coordinates, indexed by name.
    count : int
        How many groups; or with `near`, how many stations.
    near : optional
        The station whose nearest neighbours are wanted.
    correlation : float, optional
        Between stations, which H1 allows for. Unless given it is estimated in each group, from concurrent years.
    seed : int
        Of the simulation behind H1.

    Returns
    -------
    pandas.DataFrame
        A row a group: `stations`, `years` and `H1`. `attrs["left_out"]` has the reason for each station in no group.

    Examples
    --------
    >>> from freqcore import distribution
    >>> samples = {name: distribution("gum", xi=9, alpha=3).sample(30, seed) for seed, name in enumerate("ABCDE")}
    >>> areas = pd.DataFrame({"area": [10, 900, 12, 1100, 15]}, index=list("ABCDE"))
    >>> group_stations(samples, areas, 2)["stations"].tolist()
    [['A', 'C', 'E'], ['B', 'D']]
    """
    ratios, left_out = ratios_of(samples_by_station)
    if not isinstance(attributes, pd.DataFrame) or not attributes.select_dtypes("number").size:
        raise FreqError("attributes must be a DataFrame of numbers, indexed by station.")
    known = attributes_of(ratios.index, attributes.select_dtypes("number").replace([np.inf, -np.inf], np.nan))
    groups = clusters(known, count) if near is None else [nearest(known, near, count)]
    table = group_table(ratios, groups, samples_by_station, correlation, seed)
    table.attrs["left_out"] = left_out | dict.fromkeys(known.index[known.isna().any(axis=1)], "It lacks an attribute.")
    return table
