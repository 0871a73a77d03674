import io
import json

import pandas as pd
import pytest

import freqcore as fc
from freqcore.cli import main
from tests.support import FLOODS, HOSTILE_NAMES, ROOT, annual_csv, named_stations


@pytest.fixture
def peaks(tmp_path):
    path = tmp_path / "peaks.csv"
    path.write_bytes(annual_csv(FLOODS))
    return str(path)


def output(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_read(capsys, peaks):
    (station,) = output(capsys, "read", peaks)["stations"]
    assert (station["count"], station["unit"], station["first"], station["max"]) == (45, "m3/s", "1950", FLOODS.max())


def test_fit_gives_the_librarys_numbers(capsys, peaks):
    flags = ["--dist", "ll2", "--method", "gm", "--orders", "-0.65", "0.15", "--return-periods", "10", "100"]
    rows = output(capsys, "fit", peaks, *flags)["stations"][0]["design_values"]
    band = fc.fit(FLOODS, "ll2", "gm", orders=(-0.65, 0.15)).band([10, 100])
    assert [row["value"] for row in rows] == pytest.approx(band.estimate)
    assert [row["upper"] for row in rows] == pytest.approx(band.upper)


def test_fit_prints_a_table(capsys, peaks):
    assert main(["fit", peaks]) == 0
    assert "2,545" in capsys.readouterr().out


def test_a_station_that_fails_keeps_its_place(capsys, tmp_path):
    path = tmp_path / "two.csv"
    path.write_bytes(annual_csv([f"{value}," + "7.5" * int(value > 1800) for value in FLOODS], "Year,A flow,B flow"))
    good, bad = output(capsys, "fit", str(path), "--all")["stations"]
    assert (good["n"], bad["name"]) == (45, "B flow")
    assert "Too few" in bad["error"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--dist", "nope"], "must be one of"),
        (["--return-periods", "1"], "greater than 1"),
        (["--station", "x"], "has"),
    ],
)
def test_errors_go_to_stderr(capsys, peaks, flags, cause):
    assert main(["fit", peaks, *flags]) == 1
    captured = capsys.readouterr()
    assert cause in captured.err
    assert not captured.out


@pytest.mark.parametrize(
    ("file", "flags"),
    [
        ("usgs_09447000_daily.csv", ["--threshold", "5"]),
        ("fish_river_annual_maxima.csv", ["--series", "minima"]),
        ("fish_river_annual_maxima.csv", ["--weighting", "hwn", "--dist", "lp3", "--method", "ema"]),
        (
            "fish_river_annual_maxima.csv",
            [
                "--weighting",
                "hwn",
                "--dist",
                "lp3",
                "--method",
                "ema",
                "--regional-skew",
                "0",
                "0.3",
                "--skew",
                "station",
            ],
        ),
    ],
)
def test_a_flag_without_effect_is_refused(file, flags, capsys):
    assert main(["fit", str(ROOT / "freqcore/examples" / file), *flags]) == 1
    assert f"{flags[0]} would have no effect" in capsys.readouterr().err


def table(capsys, *arguments):
    assert main([*arguments, "--csv"]) == 0
    return pd.read_csv(io.StringIO(capsys.readouterr().out))


def test_a_networks_table(capsys, tmp_path):
    path = tmp_path / "network.csv"
    path.write_bytes(named_stations() + b"\nShort,1950,3")
    rows = table(capsys, "fit", str(path), "--all", "--return-periods", "100")
    assert rows["station"].tolist() == [HOSTILE_NAMES[0], "'=1+1", *HOSTILE_NAMES[2:], "Short"]
    assert rows["upper"][0] == pytest.approx(fc.fit(fc.read(path), "gev").band(100).upper)
    assert rows["error"].notna().tolist() == rows["value"].isna().tolist() == [False] * 5 + [True]
    assert table(capsys, "read", str(path))["count"].tolist() == [45] * 5 + [1]


def test_screen_and_compare_give_the_librarys_tables(capsys, peaks):
    assert table(capsys, "screen", peaks)["statistic"].tolist() == pytest.approx(fc.screen(FLOODS)["statistic"])
    assert output(capsys, "screen", peaks)["stations"][0]["tests"][0]["doubtful"] is False
    flags = ["--models", "nor:mom", "gev:lmom", "--return-period", "50"]
    expected = fc.compare(FLOODS, [("nor", "mom"), ("gev", "lmom")], 50)
    assert table(capsys, "compare", peaks, *flags)["value"].tolist() == pytest.approx(expected["estimate"])
    assert output(capsys, "compare", peaks, *flags)["stations"][0]["models"][0]["model"] == "gev:lmom"
    for words, shown in ((["screen", peaks], "Mann-Kendall"), (["compare", peaks, *flags], "2. Normal")):
        assert main(words) == 0
        assert shown in capsys.readouterr().out


def test_a_level_keeps_its_digits(capsys, peaks):
    assert main(["fit", peaks, "--level", "0.995"]) == 0
    assert "99.5% calibrated limits" in capsys.readouterr().out


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(capsys, peaks, monkeypatch, terminal):
    monkeypatch.setattr("freqcore.cli.output._PATIENCE", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    assert main(["fit", peaks, "--all", "--csv"]) == 0
    assert ("freqcore fit: 100%" in capsys.readouterr().err) == terminal
