"""What the browser looks up must be what the server answers."""

import json
from itertools import count

import numpy as np
import pytest

import freqcore as fc
from freqcore.estimation.model import Model
from freqcore.wording import figure
from tests.pages.driving import change, open_page, said, table
from tests.support import FLOODS, annual_csv


def payload(app):
    (sent,) = [each.proto.bytes for each in app.get("bidi_component") if each.proto.bytes]
    return sent


def looked_up(sent, name, places):
    length = int.from_bytes(sent[:4], "little")
    header, body = json.loads(sent[4 : 4 + length]), sent[4 + length :]
    layer, sizes = header["layers"][name], [len(grid) for grid in header["grids"]]
    rows, index = (
        np.frombuffer(body, kind, layer[part]["length"], layer[part]["start"])
        for part, kind in (("rows", "<f4"), ("index", "<i2"))
    )
    places = [place % size for place, size in zip(places, sizes, strict=True)]
    row = index.reshape(*sizes, -1)[*places, 0]
    orders = [grid[place] for grid, place in zip(header["grids"], places, strict=True)]
    return orders, header["reasons"][-1 - row] if row < 0 else rows.reshape(-1, layer["width"])[row]


@pytest.mark.parametrize("code", ["ll2:gm", "wei2:gm", "ll2:gpwm", "gev:tlmom", "gev:lqmom"])
def test_every_pair_gives_the_fits_own_values_or_a_reason(code):
    dist, method = code.split(":")
    app = open_page("fit", annual_csv(FLOODS), dist=dist, method=method, replicates=200)
    sent, sample, periods = payload(app), app.session_state["analysis"].sample, [2, 5, 10, 25, 50, 100]
    for places in [(0, 0), (-1, -1), *np.random.default_rng(0).integers(1000, size=(25, 2))]:
        orders, found = looked_up(sent, "values", places)
        options = Model.parse(code).at(*orders).options
        if isinstance(found, str):
            with pytest.raises(fc.FreqError):
                fc.fit(sample, dist, method, **options)
        else:
            exact = fc.fit(sample, dist, method, **options).return_level(periods)
            assert [figure(float(value)) for value in found] == [figure(value) for value in exact]


@pytest.mark.parametrize("page", ["fit", "orders"])
def test_the_table_is_under_a_megabyte_and_the_same_at_every_pair(page):
    values = fc.distribution("ll2", alpha=100, beta=9).sample(300, 0)
    periods = ", ".join(str(period) for period in range(2, 32))
    app = open_page(page, annual_csv(values), dist="ll2", method="gm", periods=periods, replicates=200)
    before = payload(app)
    assert len(before) < 1_000_000
    assert payload(change(app, l2=1.0)) == before


def test_a_band_within_the_budget_is_not_refused_for_the_quick_one_behind_it(monkeypatch):
    # A clock on which only likelihood takes time: 0.8 s for each shape that the band tries.
    tried, estimator = [], type(Model.parse("pe3:ml").estimator)
    summarise = estimator.summarise
    monkeypatch.setattr(estimator, "summarise", lambda *given: tried.append(1) or summarise(*given))
    monkeypatch.setattr("time.thread_time", lambda: 0.8 * len(tried))
    app = open_page("fit", annual_csv(FLOODS), dist="pe3", method="ml", replicates=210)
    assert 8 < len(tried) < 15 / 0.8
    band = fc.fit(FLOODS, "pe3", "ml").band(100, replicates=210)
    assert table(app, "Design values")["100"][1:] == [figure(band.lower), figure(band.upper)]


def test_a_band_beyond_the_budget_is_refused_and_the_estimates_stay(monkeypatch):
    monkeypatch.setattr("time.thread_time", count(step=5).__next__)
    app = open_page("fit", annual_csv(FLOODS), dist="pe3", method="ml", replicates=10_000)
    assert "and a page allows 15 s" in said(app.warning)
    assert table(app, "Design values")["100"] == [figure(fc.fit(FLOODS, "pe3", "ml").return_level(100)), "–", "–"]
