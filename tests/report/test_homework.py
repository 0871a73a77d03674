import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore.estimation.model import Model
from freqcore.simulation.exercises import Assignment, Parent
from freqlab import launcher
from freqlab.report.homework import homework
from tests.support import ROOT

FISH = str(ROOT / "freqcore/examples/fish_river_annual_maxima.csv")
GUMBEL = ["--parent", "gum", "xi=100", "alpha=30"]


def made(tmp_path, *words):
    assert launcher.main(["exercise", *words, "-o", str(tmp_path / "homework.zip")]) == 0
    with zipfile.ZipFile(tmp_path / "homework.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def read(content):
    return pd.read_csv(io.BytesIO(content))


def test_the_key_agrees_with_a_hand_calculation_from_each_students_file(tmp_path):
    members = made(tmp_path, *GUMBEL, "--students", "4", "--length", "10", "--return-period", "50")
    key = read(members["teacher/answer-key.csv"])
    assert key.student.tolist() == [1, 2, 3, 4] and key.estimate.is_unique
    for row in key.itertuples():
        x = np.sort(read(members[f"students/student-{row.student:03}.csv"]).iloc[:, 0])
        b1 = np.mean(np.arange(10) / 9 * x)
        alpha = (2 * b1 - x.mean()) / np.log(2)
        estimate = x.mean() - alpha * (np.euler_gamma + np.log(-np.log(0.98)))
        assert (row.b1, row.alpha, row.estimate) == pytest.approx((b1, alpha, estimate), rel=1e-9)


def test_a_sheet_gives_no_answer_away_and_its_file_gives_the_keys_value(tmp_path):
    members = made(tmp_path, FISH, "--students", "2")
    sheet, key = (members[name].decode() for name in ("students/student-002.html", "teacher/answer-key.html"))
    answers = read(members["teacher/answer-key.csv"]).iloc[1]
    assert "simulated" in sheet and "in m3/s" in sheet and "gives k = ____" in sheet
    for name in ("b1", "l2", "t3", "alpha", "estimate"):
        assert f"{answers[name]:.6g}" in key and f"{answers[name]:.6g}" not in sheet
    own = fc.fit(fc.sample(fc.read(members["students/student-002.csv"])), "gev", "lmom")
    assert own.return_level(100) == pytest.approx(answers["estimate"], rel=1e-9)


def test_a_seed_gives_the_same_records_whatever_the_size_of_the_class(tmp_path):
    def record(*words):
        return made(tmp_path, *GUMBEL, *words)["students/student-002.csv"]

    assert record("--students", "2") == record("--students", "3") != record("--students", "2", "--seed", "1")


def test_minima_are_asked_for_in_the_lower_tail(tmp_path):
    members = made(tmp_path, "--parent", "ln2", "--tail", "lower", "--students", "1", "--return-period", "10")
    values = read(members["students/student-001.csv"]).iloc[:, 0]
    assert b"annual minima" in members["students/student-001.html"]
    assert read(members["teacher/answer-key.csv"]).estimate[0] < values.median()


def test_a_stations_name_stays_text_and_a_second_draw_is_reported():
    parent = Parent(fc.distribution("gum", xi=30, alpha=30), "the curve fitted to <b>Avon</b>", True, unit="=1+1")
    key = zipfile.ZipFile(io.BytesIO(homework(Assignment(parent, Model.of("gum", "lmom"), students=5))))
    text = key.read("teacher/answer-key.html").decode()
    assert "&lt;b&gt;Avon" in text and "This is draw" in text


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.floats(-4, 6), st.floats(1.5, 30), st.integers(0, 999))
def test_rounding_keeps_the_spread_at_any_scale(power, beta, seed):
    parent = Parent.stated(fc.distribution("ll2", alpha=10**power, beta=beta))
    exercise = Assignment(parent, Model.of("ll2", "lmom"), seed=seed).exercise(1)
    assert len(set(exercise.values)) >= 11 and min(exercise.values) > 0


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([*GUMBEL, "--students", "501"], "1 to 500 students"),
        ([*GUMBEL, "--length", "3"], "8 to 100 values"),
        ([*GUMBEL, "--return-period", "1"], "above 1"),
        ([*GUMBEL, "--first-year", "1990"], "--first-year would have no effect"),
        ([*GUMBEL, "--dist", "auto"], "Name a family"),
        (["--parent", "gum", "100", "30"], "Name each parameter"),
        ([FISH, "--dist", "wak"], "working"),
        ([FISH, "-o", FISH], "would overwrite"),
    ],
)
def test_refusals(words, said, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert launcher.main(["exercise", *words]) != 0
    assert said in capsys.readouterr().err and not list(tmp_path.iterdir())
