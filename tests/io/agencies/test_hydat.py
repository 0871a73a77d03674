"""The tables are invented, in the columns of HYDAT and of tidyhydat."""

import pytest

import freqcore as fc
from tests.support import codes

RAW = """STATION_NUMBER,DATA_TYPE,YEAR,PEAK_CODE,PRECISION_CODE,MONTH,DAY,HOUR,MINUTE,TIME_ZONE,PEAK,SYMBOL
99ZZ001,H,1991,H,8,6,10,4,30,PST,3.412,
99ZZ001,H,1991,L,8,2,1,,,PST,0.31,
99ZZ001,Q,1991,L,,2,1,,,PST,2.1,B
99ZZ001,Q,1991,H,,6,10,4,30,PST,124,
99ZZ001,Q,1992,H,,,,,,,86.5,E
99ZZ001,Q,1992,L,,1,9,7,0,PST,3.75,
"""


@pytest.mark.parametrize(
    "text",
    [RAW, RAW.replace(",", "\t"), RAW.replace(",", ";").replace(".", ","), RAW.replace("_", " "), RAW + "Total,6"],
)
def test_highs_and_lows_of_flow_and_level_are_apart(text):
    data = fc.read(text.encode())
    assert [(each.variable, each.unit, each.values.to_dict()) for each in data.values()] == [
        ("Annual maximum instantaneous discharge", "m3/s", {1991: 124, 1992: 86.5}),
        ("Annual minimum instantaneous discharge", "m3/s", {1991: 2.1, 1992: 3.75}),
        ("Annual maximum instantaneous water level", "m", {1991: 3.412}),
        ("Annual minimum instantaneous water level", "m", {1991: 0.31}),
    ]
    assert codes(data["99ZZ001"].notes) == {"estimated_values"}
    assert codes(data.notes) == ({"undated_rows"} if "Total" in text else set())


@pytest.mark.parametrize(
    ("words", "letter"),
    [
        *(("Ice Conditions", "B"), ("Estimated", "E"), ("Partial Day", "A"), ("Dry", "D"), ("ICE CONDITIONS", "B")),
        *(("Sample(s) collected this day", "S"), ("Conditions à glace", "B"), ("Journée incomplète", "A")),
    ],
)
def test_a_symbol_in_words_means_what_its_letter_does(words, letter):
    def notes(symbol):
        rows = f"99ZZ001,Flow,1991,MAX,124,1991-06-10,{symbol}\n99ZZ001,Flow,1992,MAX,86,1992-06-11,NA"
        return fc.read(f"STATION_NUMBER,Parameter,Year,Sum_stat,Value,Date,Symbol\n{rows}".encode())["99ZZ001"].notes

    assert notes(words) == notes(letter) != ()
    assert "unknown_codes" not in codes(notes(words))
    assert "unknown_codes" in codes(notes("Beaver dam"))
