"""Specifications in archives, tables of stations, and saved analyses whose values have changed."""

import json
import zipfile
from dataclasses import replace

import pytest

from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source
from freqlab.ui.loading import _with_files
from tests.pages.driving import open_page, said
from tests.support import PEAK_FILE, SPECIFICATION, zipped

STUDY = {"study.psf": SPECIFICATION, "peaks.txt": PEAK_FILE}


def loaded(files):
    return _with_files(Analysis.of_example().document, Source(tuple(files.items())), [])


@pytest.mark.parametrize(
    "files",
    [
        {"study.zip": zipped(STUDY)},
        {"study.zip": zipped(STUDY, zipfile.ZIP_STORED)},
        {"peaks.txt": PEAK_FILE, "study.zip": zipped({"study.psf": SPECIFICATION})},
    ],
    ids=["packed", "stored", "alone"],
)
def test_a_specification_in_an_archive_is_applied_as_one_beside_the_data(files):
    document = loaded(files)
    assert document.settings.request == loaded(STUDY).settings.request
    assert document.settings.method == "ema"


def test_reading_an_archive_again_keeps_later_choices():
    document = loaded({"study.zip": zipped(STUDY)}).with_settings(weighting="inv")
    again = _with_files(document, replace(document.source, overrides={"encoding": "utf-8"}), [])
    assert again.settings.weighting == "inv"


def test_the_notes_on_a_table_of_ratios_are_shown():
    analysis = Analysis.of_example()
    table = b"site,n,t2,t3,t4\nA,30,0.3,0.2,0.1\nB,30,0.3,0.4,0.3\nMean,30,0.3,0.3,0.2"
    analysis.apply(Document.with_table, "ratio_file", ("ratios.csv", table))
    assert "1 row of summary" in said(open_page("diagrams", analysis=analysis, network="table").warning)


def test_the_notes_on_a_table_of_attributes_are_shown():
    analysis = Analysis.of_example("nebraska-region")
    rows = "".join(f"{name};{1 + place},250\n" for place, name in enumerate(analysis.source.dataset))
    analysis.apply(Document.with_table, "attribute_file", ("basins.csv", f"site;area\n{rows}".encode()))
    app = open_page("region", analysis=analysis, replicates=200, forming="nearest")
    assert "was read as 1.25" in said(app.warning)


def test_the_report_page_says_that_saved_values_differ_even_after_a_reload():
    file = json.loads(saved.save(Analysis.of_example("fish-maxima")))
    opened, _ = saved.restore(json.dumps(file | {"results": [1.0]}).encode())
    kept = saved.choices_of(opened.document) | saved.files_of(opened.source, {})
    reloaded, _ = saved.restore(json.dumps(kept).encode(), with_results=False)
    assert "differed from those saved" in said(open_page("report", analysis=reloaded).warning)
    assert not saved.restore(saved.save(opened))[0].document.differed
