"""Quantities and design values by their full names."""

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.series.naming import design_name

DAYS = pd.date_range("2000-01-01", "2005-12-31")
DAILY = pd.Series(np.random.default_rng(0).lognormal(3, 0.4, len(DAYS)), DAYS)


@pytest.mark.parametrize(
    ("variable", "choices", "T", "name"),
    [
        ("Flow", {"series": "minima"}, 10, "7-day 10-year low flow (7Q10)"),
        ("Flow", {"series": "minima", "season": (11, 4)}, 5, "7-day 5-year low flow (7Q5), November to April"),
        ("Stage", {"series": "minima"}, 10, "10-year annual 7-day minimum stage"),
        ("Flow", {"series": "minima", "total": True}, 10, "10-year annual 7-day minimum total flow"),
        ("Flow", {}, 1000, "1,000-year annual maximum flow"),
        ("Flow", {"season": (4, 8)}, 100, "100-year April to August maximum flow"),
        ("Flow", {"season": (6, 6)}, 2.33, "2.33-year June maximum flow"),
        ("Rain", {"days": 3, "total": True}, 100, "100-year annual maximum 3-day rain"),
        ("Flow", {"series": "peaks", "per_event": True}, 100, "100-event peak flow"),
        ("Flow", {"series": "deficits", "measure": "intensity"}, 100, "100-year deficit intensity"),
        ("Flow", {"series": "all", "tail": "lower"}, 100, "1-in-100-day low flow"),
    ],
)
def test_a_series_of_a_continuous_record(variable, choices, T, name):
    assert design_name(fc.sample(fc.Record("", DAILY, variable=variable, kind="continuous"), **choices), T) == name


@pytest.mark.parametrize(
    ("heading", "tail", "name"),
    [
        ("Peak discharge", "upper", "50-year peak discharge"),
        ("Annual minimum flow", "lower", "50-year annual minimum flow"),
        ("Rainy River", "upper", "50-year value"),
        ("Brady", "lower", "50-year low"),
    ],
)
def test_a_heading_is_used_if_it_names_a_quantity(heading, tail, name):
    data = fc.read(f"Year,{heading}\n2001,3\n2002,1\n2003,2\n".encode())
    assert design_name(fc.sample(data, tail=tail), 50) == name
