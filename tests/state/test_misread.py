"""Analyses of simulated files that release 2933a3a misread and saved. They are never regenerated."""

import json
from pathlib import Path

import pytest

from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source


@pytest.mark.parametrize(
    ("name", "record", "count", "said"),
    [
        ("counted_day", "9901", 730, '"9901, TG 7" was misread. Its data now read as 730 continuous values'),
        ("two_parts", "3.14", 20, '"flow" was misread. Its data now read as 20 annual values'),
        ("one_part", "3.22", 20, '"22" has another name now'),
        ("list_unasked", "Peaks", 20, 'Sheet "Sites" lists stations'),
        ("list_chosen", "Mean flow", 12, None),
        ("legend_columns", "Q", 365, '"NS" now comes first'),
        ("legend_scale", "RR", 365, "The values are in 0.1 mm"),
        ("doubled_tab_heading", "PRECIP (mm)", 793, "Check that each is over its own values"),
        ("first_number_blank", "Stage (m)", 12, '"Column 2" was misread'),
    ],
)
def test_it_opens_and_says_how_the_data_read_now(name, record, count, said):
    analysis, messages = saved.restore((Path(__file__).parent / f"misread/2933a3a_{name}.json").read_bytes())
    assert (analysis.record.name, len(analysis.record.values)) == (record, count)
    assert said in messages[0] if said else not messages
    assert not saved.restore(saved.save(analysis))[1]


def as_if_saved(**changes):
    rows = "".join(f"{1980 + n},{10 + n * 7 % 13}.5,{40 + n * 5 % 17}.5\n" for n in range(20))
    source = Source((("peaks.csv", f"Year,Avon flow,Wye flow\n{rows}".encode()),))
    content = json.loads(saved.save(Analysis(Document(source).with_settings(station="Wye flow"))))
    content["settings"]["station"] = ""
    return saved.restore(json.dumps(content | changes).encode())


def test_a_record_that_no_longer_comes_first_is_kept():
    analysis, (message,) = as_if_saved()
    assert analysis.record.name == "Wye flow" and '"Avon flow" now comes first' in message and "differ" not in message


def test_the_choice_of_a_column_whose_heading_had_been_lost_does_not_refuse_the_file():
    analysis, (message,) = as_if_saved(record="Column 3", overrides={"value_column": "Column 3"})
    assert analysis.record.name == "Wye flow" and 'The column "Column 3" was chosen' in message
