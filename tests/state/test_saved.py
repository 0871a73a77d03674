import json
import random
from pathlib import Path

import pytest

import freqcore as fc
from freqcore.examples import EXAMPLES
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source
from tests.support import FLOODS, annual_csv

# Never regenerate this file: it stands for what users have on their disks.
VERSION_1 = (Path(__file__).parent / "version-1.json").read_bytes()
RELEASED = sorted((Path(__file__).parents[1] / "released/saved").iterdir())


def test_version_1_opens_whole():
    analysis, messages = saved.restore(VERSION_1)
    band = analysis.answer.design
    assert not messages
    assert (analysis.record.name, analysis.model.code) == ("Unter (m3/s)", "ll2:gm:-0.5:0.25")
    assert len(analysis.sample.values) == 29
    assert [*band.estimate, *band.lower, *band.upper] == pytest.approx(
        [8295.304, 27293.02, 4765.784, 13582.28, 25045.64, 121794.1], rel=1e-6
    )
    again = saved.restore(saved.save(analysis))[0].document
    for name, own in json.loads(VERSION_1)["other_stations"].items():
        settings = again.settings_at(again.place_of(again.source.dataset[name]))
        assert {setting: settings.plain(setting) for setting in own} == own
    assert again.tables["ratio_file"][0] == "ratios.csv"


@pytest.mark.parametrize("path", [Path(__file__).parent / "version-1.json", *RELEASED], ids=lambda path: path.name)
def test_every_choice_of_a_released_file_is_saved_again(path):
    first, again = json.loads(path.read_bytes()), json.loads(saved.save(saved.restore(path.read_bytes())[0]))
    assert first["settings"].items() <= again["settings"].items()
    assert [first[key] for key in ("example", "overrides")] == [again[key] for key in ("example", "overrides")]
    assert [each["sha256"] for each in first["files"]] == [each["sha256"] for each in again["files"]]


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_comes_back_as_it_was(example):
    analysis = Analysis.of_example(example)
    analysis.apply(Document.with_settings, magnitude="not yet a number", overlay=("bootstrap",))
    opened, messages = saved.restore(saved.save(analysis))
    assert (opened.settings, opened.source.example, messages) == (analysis.settings, example, [])
    assert opened.answer.design.upper.tolist() == analysis.answer.design.upper.tolist()


def edited(**changes):
    return json.dumps(json.loads(VERSION_1) | changes).encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (VERSION_1[:-50], "cut short"),
        (b"Year,Flow\n2000,1", "not an analysis"),
        (b"[]", "not an analysis"),
        (edited(format_version=2), "newer Freqlab"),
        (edited(format_version="1"), "no valid format version"),
        (edited(settings={"l1": 99}), "l1 is wrong"),
        (edited(settings={"station": "Mitte"}), "no station"),
        (edited(settings=[]), "damaged"),
        (edited(files=[]), "damaged"),
        (edited(overrides={"colour": 1}), "damaged"),
        (VERSION_1.replace(b'"sha256": "', b'"sha256": "0'), "checksum"),
        (VERSION_1.replace(b'"files"', b'"fils"'), "lacks 'files'"),
    ],
    ids=range(12),
)
def test_a_damaged_or_newer_file_is_refused(content, cause):
    with pytest.raises(fc.FreqError, match=cause):
        saved.restore(content)


def test_changed_numbers_are_reported():
    _, (message,) = saved.restore(VERSION_1.replace(b'"l2": 0.25', b'"l2": 0.35'))
    assert "differ from those saved" in message


def several_files(monkeypatch):
    """Each is within the limit for a file, and together they are not."""
    monkeypatch.setattr(saved, "MAX_FILE_BYTES", 1_000_000)
    analysis, content = Analysis.of_example(), annual_csv(FLOODS) + b"\n" * 400_000
    analysis.load(Source(tuple((f"{name}.csv", content) for name in "abc")))
    return analysis


def test_files_that_load_together_open_again(monkeypatch):
    analysis = several_files(monkeypatch)
    analysis.apply(Document.with_table, "attribute_file", ("areas.csv", b"station,area\na,10\nb,20\n"))
    saved.require_openable(analysis.document)
    opened, messages = saved.restore(saved.save(analysis))
    assert (opened.source.files, opened.document.tables, messages) == (
        analysis.source.files,
        analysis.document.tables,
        [],
    )


def test_what_could_not_be_opened_is_refused_before_it_is_saved(monkeypatch):
    analysis = several_files(monkeypatch)
    analysis.apply(Document.with_table, "ratio_file", ("noise", random.Random(0).randbytes(800_000)))
    with pytest.raises(fc.FreqError, match="Load fewer files"):
        saved.require_openable(analysis.document)


@pytest.mark.parametrize(
    ("name", "record", "count", "said"),
    [
        ("report_usgs_two_series", "09999904, Discharge 1501", 10, None),
        ("layout_camels_gb", "precipitation", 120, None),
        ("layout_foen_daily", "2987 Hinterwyl / Tobel", 38, None),
        ("report_rank_column", "Rank", 12, None),
        ("layout_dwd_rain", "RS", 98, '"QN_6" (codes)'),
        ("wat_codes", "09999901 INVENTED DAM CREEK", 12, "Set apart 3 values"),
        ("wat_ids", "4711 INVENTED STONE BROOK", 12, '"34711" was misread'),
    ],
)
def test_a_file_of_the_first_release_keeps_its_record_or_says_what_changed(name, record, count, said):
    """These were saved by d938191, and are never regenerated."""
    analysis, messages = saved.restore((Path(__file__).parent / f"misread/{name}.json").read_bytes())
    assert (analysis.record.name, len(analysis.record.values)) == (record, count)
    assert said in messages[0] if said else not messages
