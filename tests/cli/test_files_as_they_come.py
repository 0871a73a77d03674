import json
import os

import pytest

from freqcore.cli import main
from freqlab.report import command
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from tests.support import FLOODS, PEAK_FILE, SPECIFICATION, zipped

DIFFERED = "differed from those saved with it"


def test_the_commands_say_how_to_use_an_archives_specification(tmp_path, capsys):
    def fitted(*words):
        assert main(["fit", *map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    files = {"peaks.txt": PEAK_FILE, "study.psf": SPECIFICATION}
    for name, content in (files | {"study.zip": zipped(files)}).items():
        (tmp_path / name).write_bytes(content)
    archive = tmp_path / "study.zip"
    assert "add --psf" in fitted(archive)["notes"][-1]["message"]
    used = fitted(archive, "--psf", archive)
    assert used["stations"] == fitted(tmp_path / "peaks.txt", "--psf", tmp_path / "study.psf")["stations"]
    assert "specification_unused" not in str(used)
    assert command.main([str(archive), "-o", str(tmp_path / "r.html")]) == 0
    assert "specification in the archive was not used" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("members", "cause"), [({"a.txt": "1"}, "no spec"), ({"a.psf": "", "b.psf": ""}, "several")])
def test_an_archive_must_hold_one_specification(members, cause, tmp_path, capsys):
    (archive := tmp_path / "study.zip").write_bytes(zipped(members))
    assert main(["fit", str(archive), "--psf", str(archive)]) == 1
    assert cause in capsys.readouterr().err


def test_a_name_that_is_not_utf8(tmp_path, capsys):
    try:
        path, report = (tmp_path / os.fsdecode(name) for name in (b"d\xe9bit.csv", b"d\xe9bit.html"))
        path.write_text("\n".join(map(str, FLOODS)))
    except (OSError, UnicodeError):
        pytest.skip("This file system takes no such name.")
    for words in (["read"], ["read", "--json"], ["screen", "--csv"], ["fit", "--csv"]):
        assert main([words[0], str(path), *words[1:]]) == 0
    assert main(["read", f"{path}.gone"]) == 1
    assert command.main([str(path), "-o", str(report)]) == 0
    assert "d\ufffdbit.csv" in report.read_text(encoding="utf-8")


@pytest.mark.parametrize(("factor", "encoding"), [(1, "utf-8"), (1.1, "utf-16")])
def test_a_report_of_a_saved_analysis_with_sorted_keys(factor, encoding, tmp_path):
    analysis = Analysis.of_example("fish-maxima")
    file = json.loads(saved.save(analysis))
    file["results"] = [factor * value for value in file["results"]]
    (path := tmp_path / "saved.json").write_text(json.dumps(file, sort_keys=True), encoding=encoding)
    assert command.main([str(path), "-o", str(tmp_path / "r.html")]) == 0
    assert (DIFFERED in (tmp_path / "r.html").read_text(encoding="utf-8")) == (factor != 1)


def test_data_that_only_mention_the_format_are_no_saved_analysis():
    assert not saved.looks_saved(b'# from "freqlab-analysis"\nYear,Flow\n1990,5')
