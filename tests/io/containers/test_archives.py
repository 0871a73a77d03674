import gzip
import io
import tarfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore.io import limits
from freqcore.io.preview import preview
from tests.support import FLOODS, PEAK_FILE, SPECIFICATION, annual_csv, codes, zipped

HERE = Path(__file__).parents[1]
SEEDS = [path.read_bytes() for folder in ("samples", "cases") for path in sorted((HERE / folder).iterdir())]
RAIN = (HERE / "cases/layout_dwd_rain.txt").read_bytes()


def test_the_record_is_read_and_other_members_are_listed():
    content = zipped({"Metadaten_Geographie.txt": "id;Breite\n1;47.5", "logo.png": b"\x89PNG", "a/produkt.txt": RAIN})
    data = fc.read(content)
    assert next(iter(data.values())).values.equals(fc.read(RAIN)["RS"].values)
    assert "Metadaten_Geographie.txt, logo.png" in data.notes[0].message
    assert "RS" in preview(content, {}).cells


def test_limits(monkeypatch):
    nested = zipped({"a.zip": zipped({"rain.txt": RAIN})})
    assert len(fc.read(nested)) == 2
    with pytest.raises(fc.FreqError, match="more than 2 deep"):
        fc.read(zipped({"b.zip": nested}))
    for limit, what in (("MAX_UNPACKED_BYTES", "unpacked"), ("MAX_MEMBERS", "members")):
        with monkeypatch.context() as patch, pytest.raises(fc.FreqError, match=what):
            patch.setattr(limits, limit, 1)
            fc.read(nested)


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 6)):
        start, other = rng.integers(len(content) + 1, size=2) // rng.choice([1, 8])
        length = int(rng.choice([1, 2, 8, 60]))
        pieces = (b"", rng.bytes(length), content[other : other + length], b"\n", b'"', b",", b";", b":", b"9" * length)
        content[start : start + length] = pieces[rng.integers(len(pieces))]
    return bytes(content)


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.integers(0, 10**9))
def test_a_damaged_file_gives_a_result_or_a_freq_error(seed):
    rng = np.random.default_rng(seed)
    content, way = SEEDS[rng.integers(len(SEEDS))], rng.integers(4)
    content = damaged(zipped({"a": content}), rng) if way == 0 else damaged(content, rng)
    content = zipped({"a": content}) if way == 1 else content
    preview(content, {})
    try:
        data = fc.read(content)
    except fc.FreqError as error:
        assert str(error).endswith((".", "?", "…"))
    else:
        assert all(np.isfinite(record.values).all() for record in data.values())


def test_folders_tell_files_of_one_name_apart():
    assert list(fc.read(zipped(dict.fromkeys(("a/q.csv", "b/q.csv"), "Year,Q\n1990,5\n1991,7")))) == ["a/q", "b/q"]


@pytest.mark.parametrize("name", ["Catalogne_Ter.csv", "Bread Meadow.csv", "station.csv", "Watermsee.txt"])
@pytest.mark.parametrize("header", ["Year,Peak flow (m3/s)", "Year,Ter"])
def test_a_member_is_not_dropped_for_its_name(name, header):
    data = fc.read(zipped({name: annual_csv(FLOODS, header), "avon.csv": annual_csv(FLOODS[:20])}))
    assert [(each, len(record.values)) for each, record in data.items()] == [("avon", 20), (name[:-4], 45)]
    assert "members_left_out" not in codes(data.notes)


def test_a_stations_history_is_no_record_though_it_has_dates():
    rows = "".join(f"1;{470 + row};47.5;8.1;{1931 + 9 * row}0101;{1939 + 9 * row}1231;Aach\n" for row in range(6))
    history = f"Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\n{rows}"
    data = fc.read(zipped({"Metadaten_Geographie.txt": history, "produkt.txt": RAIN}))
    assert len(data) == len(fc.read(RAIN))
    assert "members_left_out" in codes(data.notes)


def test_a_table_that_is_named_like_a_description_and_cannot_be_read_gets_a_warning():
    data = fc.read(zipped({"Catalogne.csv": "Date,Flow\n01/02/1990,12\n03/04/1991,8", "avon.csv": annual_csv(FLOODS)}))
    assert (list(data), codes(data.notes)) == (["avon"], {"members_not_read"})


def test_a_specification_is_no_record():
    data = fc.read(zipped({"study.psf": SPECIFICATION, "peaks.txt": PEAK_FILE}))
    assert list(data) == list(fc.read(PEAK_FILE))
    assert codes(data.notes) - codes(fc.read(PEAK_FILE).notes) == {"specification_in_archive"}
    with pytest.raises(fc.FreqError, match=r"specification .* but no peaks"):
        fc.read(zipped({"study.psf": SPECIFICATION}))


def tarred(members, mode):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def test_a_gzip_file_reads_as_the_file_inside():
    for content in (RAIN, b"12\n7\n31\n9", (HERE / "samples/floods.ods").read_bytes()):
        plain = fc.read(content, name="avon.txt")
        packed = fc.read(gzip.compress(content[:5]) + gzip.compress(content[5:]), name="avon.txt.gz")
        assert (list(packed), packed.layout, packed.notes) == (list(plain), plain.layout, plain.notes)
        assert all(packed[name].values.equals(plain[name].values) for name in plain)
    assert "RS" in preview(gzip.compress(RAIN), {}).cells


def test_archives_of_each_kind_hold_several_files():
    members = {"data/avon.csv": annual_csv(FLOODS), "data/wye.csv.gz": gzip.compress(annual_csv(FLOODS[:9]))}
    for content in (zipped(members), tarred(members, "w"), tarred(members, "w:gz")):
        assert {name: len(record.values) for name, record in fc.read(content).items()} == {"avon": 45, "wye": 9}


def test_gzip_keeps_to_the_limits_of_archives(monkeypatch):
    packed = gzip.compress(RAIN)
    with pytest.raises(fc.FreqError, match="more than 2 deep"):
        fc.read(gzip.compress(gzip.compress(packed)))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2 * len(RAIN) - 1)
    assert fc.read(packed)
    for content in (packed + packed, zipped({"a.gz": packed, "b.gz": packed})):
        with pytest.raises(fc.FreqError, match="when unpacked"):
            fc.read(content)


@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_gzip_or_tar_file_gives_the_record_or_a_freq_error(seed):
    whole = tarred({"rain.txt": RAIN}, "w") if seed % 2 else gzip.compress(RAIN, mtime=0)
    try:
        assert fc.read(damaged(whole, np.random.default_rng(seed)))
    except fc.FreqError as error:
        assert str(error).endswith((".", "?", "…"))
