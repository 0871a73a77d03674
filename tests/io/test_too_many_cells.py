import pytest

import freqcore as fc
from freqcore.io import limits
from freqcore.io.agencies import grid
from freqcore.io.tables import delimited, spaced

TABLE = "Year,A,B,C\n" + "".join(f"{1900 + row},{row}.5,2.5,3.5\n" for row in range(50))
PEAKS = "agency_cd\tsite_no\tpeak_dt\tpeak_va\n" + "".join(f"USGS\t01234500\t{1900 + n}-04-01\t7\n" for n in range(50))


@pytest.mark.parametrize("text", [TABLE, TABLE.replace(",", " "), PEAKS], ids=["commas", "spaces", "agency"])
def test_too_many_cells_are_refused_before_they_are_split(text, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 50 * 4)
    assert len(next(iter(fc.read(text.encode()).values())).values) == 50
    monkeypatch.setattr(limits, "MAX_CELLS", 48 * 4)
    for module, splitter in ((delimited, "parse_cells"), (spaced, "_even_out"), (grid, "parse_cells")):
        monkeypatch.setattr(module, splitter, lambda *_: pytest.fail("The cells were split."))
    with pytest.raises(fc.FreqError, match="more than 192 cells"):
        fc.read(f"{text} 1".encode())
