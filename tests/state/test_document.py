"""No choice is lost, and none leaves its scope."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from freqcore import FreqError
from freqlab.state import saved
from freqlab.state.address import analysis_at, query_of
from freqlab.state.analysis import Analysis
from freqlab.state.changes import form_region, shown_threshold
from freqlab.state.source import Source
from tests.pages.driving import change, click, open_page, said, table
from tests.support import CASES, FLOODS, SHARED, annual_csv, codes, needs_shared

DAYS = pd.date_range("2000-01-01", "2011-12-31")
DRAWS = np.random.default_rng(2)


def river():
    season = 1 + 0.8 * np.sin(2 * np.pi * DAYS.day_of_year.to_numpy() / 365)
    return pd.Series(np.convolve(DRAWS.lognormal(3, 1, len(DAYS)), np.ones(5) / 5, "same") * season, DAYS).round(2)


RIVERS = pd.DataFrame({"A (cfs)": river(), "B (cfs)": river(), "C (cfs)": river(), "Stage (m)": river() / 20})
CONTENT = RIVERS.rename_axis("Date").to_csv().encode()


def loaded(content=CONTENT, **chosen):
    analysis = Analysis.of_example()
    analysis.load(Source((("rivers.csv", content),)))
    analysis.change(**chosen)
    return analysis


def reopened(analysis):
    opened, messages = saved.restore(saved.save(analysis))
    assert not messages
    return opened


def outcome(analysis):
    try:
        return (
            analysis.sample.set_aside,
            analysis.model,
            analysis.fit.return_level(analysis.settings.table_periods).tolist(),
        )
    except FreqError as error:
        return str(error)


# What a user may choose, with the scope that the manual gives it.
CHOICES = {
    "level": ("", [80, 95]),
    "step_year": ("station", ["2004", "2007"]),
    "regional_skew": ("station", ["0.1", "-0.2"]),
    "floods": ("station column", ["1950:900:900", "1960:800:1000"]),
    "report_trend": ("station column series", [True, False]),
    "tail": ("column", ["lower", "upper"]),
    "maxima_start": ("column", ["1", "4"]),
    "excess": ("column series", [True, False]),
    "threshold_rule": ("series", ["value", "percentile"]),
    "season_first": ("series", ["", "5"]),
}


class Session(RuleBasedStateMachine):
    """One analysis is saved and reopened now and then. Its twin never is. A dict says what was chosen where."""

    def __init__(self):
        super().__init__()
        self.reopened, self.twin, self.fresh = loaded(), loaded(), loaded().document
        self.chosen, self.thresholds, self.aside = {}, {}, set()

    def key(self, scope):
        name = self.twin.record.name
        here = {"station": name, "column": name.partition("(")[2], "series": self.twin.settings.series}
        return tuple(here[part] for part in scope.split())

    def both(self, **chosen):
        self.reopened.change(**chosen)
        self.twin.change(**chosen)

    @rule(station=st.sampled_from(list(RIVERS)))
    def go_to_station(self, station):
        self.both(station=station)

    @rule(series=st.sampled_from(["maxima", "minima", "peaks", "deficits"]))
    def go_to_series(self, series):
        self.both(series=series)

    @rule(name=st.sampled_from(list(CHOICES)), which=st.integers(0, 1))
    def choose(self, name, which):
        scope, values = CHOICES[name]
        self.both(**{name: values[which]})
        self.chosen[name, self.key(scope)] = values[which]

    @rule(
        chosen=st.sampled_from(
            [{"dist": "gum"}, {"T": 200.0}, {"periods": "5, 50"}, {"maxima_days": 3}, {"first_year": "2002"}]
        )
    )
    def choose_what_has_consequences(self, chosen):
        self.both(**chosen)

    @rule(back=st.booleans())
    def convert(self, back):
        self.both(to_unit="" if back else "ft" if "Stage" in self.twin.record.name else "L/s")

    @precondition(lambda self: not self.twin.settings.to_unit)
    @rule(value=st.sampled_from([12, 60]))
    def type_threshold(self, value):
        self.both(threshold=str(value), threshold_rule="value")
        self.chosen["threshold_rule", self.key("series")] = "value"
        self.thresholds[self.key("column series")] = value

    @precondition(lambda self: not isinstance(outcome(self.twin), str))
    @rule()
    def set_largest_aside(self):
        sample = self.twin.sample
        self.both(aside=[sample.dates()[sample.values.to_numpy().argmax()]])
        self.aside.add(self.key("station series"))

    @rule()
    def save_and_reopen(self):
        self.reopened = reopened(self.reopened)

    @rule()
    def look_at_an_example_and_undo(self):
        self.reopened.load(Source.of_example("fish-maxima"))
        self.reopened.undo()

    @invariant()
    def reopening_makes_no_difference(self):
        assert self.reopened.document.choices == self.twin.document.choices
        assert outcome(self.reopened) == outcome(self.twin)

    @invariant()
    def each_choice_holds_in_its_scope_and_nowhere_else(self):
        now = self.reopened.settings
        untouched = self.fresh.with_settings(station=now.station, series=now.series).settings
        for name, (scope, _) in CHOICES.items():
            assert now.plain(name) == self.chosen.get((name, self.key(scope)), untouched.plain(name)), name
        assert bool(now.aside) == (self.key("station series") in self.aside)
        typed = self.thresholds.get(self.key("column series"))
        factor = {"": 1, "ft": 1 / 0.3048, "L/s": 1000 * 0.3048**3}[now.to_unit]
        assert float(shown_threshold(self.reopened.document) or 0) == pytest.approx((typed or 0) * factor, rel=1e-5)


TestSession = Session.TestCase
TestSession.settings = settings(
    max_examples=25, stateful_step_count=25, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)


@pytest.mark.parametrize("reload", [False, True])
def test_a_value_set_aside_and_a_threshold_wait_while_another_series_is_shown(reload):
    analysis = loaded(aside=["2005"])
    before = outcome(analysis)
    analysis.change(series="peaks", threshold_rule="value", threshold="80")
    for series in ("minima", "maxima", "deficits"):
        analysis.change(series=series)
        analysis = reopened(analysis) if reload else analysis
    assert analysis.sample.threshold == pytest.approx(RIVERS["A (cfs)"].quantile(0.1))
    analysis.change(series="peaks")
    assert analysis.sample.threshold == 80
    analysis.change(series="maxima")
    assert outcome(analysis) == before


@needs_shared
def test_the_flood_of_2008_stays_aside():
    analysis = loaded((SHARED / "files/camels/01013500_streamflow_qc.txt").read_bytes(), aside=["2008"])
    flood, value = analysis.sample.set_aside["2008"], analysis.fit.return_level(100)
    analysis.change(series="minima")
    analysis = reopened(analysis)
    analysis.change(series="maxima")
    assert analysis.fit.return_level(100) == value
    analysis.change(maxima_start=4)
    assert analysis.sample.set_aside == {"2009": flood}


def test_a_flood_set_aside_is_followed_into_another_year():
    flows = RIVERS["A (cfs)"].copy()
    flows["2005-05-20"] = 999
    analysis = loaded(flows.rename_axis("Date").to_csv().encode(), aside=["2005"])
    analysis.change(maxima_start=4)
    assert analysis.sample.set_aside == {"2006": 999}
    analysis.change(season_first=7)
    assert not analysis.sample.set_aside and "aside_absent" in codes(analysis.sample.notes)
    analysis.change(season_first=0, maxima_days=3)
    assert list(analysis.sample.set_aside) == ["2006"]


def test_a_drought_set_aside_is_followed_to_another_threshold():
    analysis = loaded(series="deficits")
    worst = int(analysis.sample.values.to_numpy().argmax())
    spell = analysis.sample.times[worst]
    analysis.change(aside=[analysis.sample.dates()[worst]])
    analysis.change(deficits_exceeded=70.0)
    (start,) = analysis.sample.set_aside
    assert pd.Timestamp(start) < spell.left
    assert not analysis.sample.times.overlaps(spell).any()


@pytest.mark.parametrize("dated", [True, False])
def test_a_value_set_aside_outlasts_pasting_the_column_again(dated):
    def pasted(values):
        return Source((("Pasted values", annual_csv(values) if dated else "\n".join(map(str, values)).encode()),))

    analysis = Analysis.of_example()
    analysis.load(pasted(FLOODS))
    analysis.change(aside=[analysis.sample.dates()[FLOODS.argmax()]])
    analysis.load(pasted([*FLOODS, 700] if dated else [700, *FLOODS]))
    assert (list(analysis.sample.set_aside.values()), len(analysis.sample.values)) == ([FLOODS.max()], len(FLOODS))
    analysis.load(pasted(FLOODS * 2))
    assert not analysis.settings.aside


def test_one_stations_trend_cannot_block_anothers_report():
    analysis = loaded(follows="step", report_trend=True)
    with pytest.raises(FreqError, match="Enter the year of the step"):
        _ = analysis.reported
    analysis.change(station="B (cfs)")
    assert analysis.reported.request.trend is None


def test_each_column_has_its_own_tail():
    analysis = loaded((CASES / "two_tails.xlsx").read_bytes())
    tails = {}
    for name in ("Min flow (m3/s)", "Max flow (m3/s)", "Stage (m)"):
        analysis.change(station=name)
        tails[name[:3]] = analysis.sample.tail, analysis.settings.T
    assert tails == {"Min": ("lower", 10), "Max": ("upper", 100), "Sta": ("upper", 100)}


def test_a_formed_region_waits_while_an_example_network_is_shown():
    analysis = loaded()
    analysis.apply(form_region, RIVERS, ["A (cfs)", "B (cfs)"])
    analysis.change(network="nebraska")
    assert not analysis.settings.outside
    analysis.change(network="loaded")
    assert analysis.settings.outside == ("C (cfs)", "Stage (m)")


def test_a_link_holds_the_choices_of_series_that_are_not_shown():
    analysis = Analysis.of_example("usgs-daily")
    analysis.change(series="maxima", aside=["2005"])
    analysis.change(series="minima")
    query = query_of(analysis.document)
    opened, messages = analysis_at(query)
    assert (opened.document.choices, messages) == (analysis.document.choices, [])
    assert "cut short" in analysis_at(query | {"elsewhere": query["elsewhere"][:-9]})[1][0]


def test_a_file_of_the_second_release_gives_its_threshold_to_every_like_station():
    file = json.loads(saved.save(loaded(series="peaks", threshold_rule="value", threshold="80")))
    del file["elsewhere"], file["settings"]["own_model"]
    file |= {"other_stations": {"B (cfs)": {"aside": [], "restored": [], "observed_years": "", "station_from": "2003"}}}
    analysis = saved.restore(json.dumps(file).encode())[0]
    analysis.change(station="B (cfs)")
    assert (analysis.sample.threshold, analysis.sample.values.index.year.min()) == (80, 2003)


@pytest.mark.parametrize(
    "page",
    ["data", "fit", "orders", "compare", "trend", "durations", "report", "diagrams", "region", "learn", "simulate"],
)
def test_undo_brings_back_an_analysis_that_an_example_replaced(page):
    analysis = loaded(annual_csv(FLOODS, "Year,Creek"), replicates=200, runs=200)
    before = analysis.document
    analysis.load(Source.of_example("fish-maxima"))
    app = click(open_page(page, analysis=analysis), "Undo")
    assert analysis.document is before
    assert "Creek ·" in said(app.caption)


def test_undo_takes_back_one_change_at_a_time():
    app = open_page("fit", example="fish-maxima")
    tables = [table(app, "Design values")]
    assert app.button(key="undo").disabled
    for chosen in ({"dist": "gum"}, {"first_year": "1990"}):
        tables.append(table(change(app, **chosen), "Design values"))
    assert tables[0] != tables[1] != tables[2]
    assert [table(click(app, "Undo"), "Design values") for _ in range(2)] == tables[1::-1]
