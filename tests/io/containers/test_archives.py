import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore.io import limits
from freqcore.io.preview import preview

HERE = Path(__file__).parents[1]
SEEDS = [path.read_bytes() for folder in ("samples", "cases") for path in sorted((HERE / folder).iterdir())]
RAIN = (HERE / "cases/layout_dwd_rain.txt").read_bytes()


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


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
