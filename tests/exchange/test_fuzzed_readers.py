"""Whatever the bytes, a reader gives a result or an InputError."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators.errors import InputError
from tests.support import ROOT
from workbench.exchange.histories import read_histories
from workbench.exchange.mapping import Mappings
from workbench.exchange.sources import read_sources
from workbench.exchange.tracks import read_track

SPLIT = Mappings(typed={"y": "year", "m": "month", "d": "day", "back": "mb_scores"})
READERS = {
    "sightings.csv": (
        b"date,time,whale_id,file,mb_quality,mb_identifiability,latitude,notes\n"
        b'19/04/2011,23:05,007,,2-,H+,71.25,"a,b"\n40652.5,,NA,,3,X,,\n',
        lambda path: read_sources([path]),
    ),
    "split.csv": (b"Y,M,D,Back\n85,Apr,19,2+ M-\n", lambda p: read_sources([p], mappings=SPLIT)),
    "effort.csv": (b"date;hours\n19 Apr 2011;3,5\n2011-04-19;1:30\n", lambda p: read_sources([p])),
    "histories.csv": (
        b"ch,freq,sex,x\n011,2,M,1.5\n1.0,-1,F,NA\n",
        lambda p: read_histories(p, []),
    ),
    "histories.inp": (
        b"/* a\nb */0110 3 0 1.5;\n1.10\t-1 2 .;\n",
        lambda path: read_histories(path, [], ["a", "b"], ["x"]),
    ),
    "track.csv": (b"time,lat,lon,alt\n2011-04-19T10:00:00.5-08:00,71,-156,150\n", read_track),
}
PIECES = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"',.-/:;01\x81\xe9"),
    *(b"/*", b"*/", b"\xff\xfe", b"1e999", b"nan", b"9" * 30, b"9" * 5000, b"../", b"NA"),
    *(text.encode() for text in "²٣−İ\u2028"),
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 9_999), st.integers(0, 6), st.sampled_from(PIECES) | st.binary(max_size=4)
    ),
    max_size=5,
)


def damaged(data, edits):
    for place, cut, piece in edits:
        place %= len(data) + 1
        data = data[:place] + piece + data[place + cut :]
    return data


@pytest.mark.parametrize("name", READERS)
@settings(max_examples=150)
@given(edits=EDITS)
def test_damaged_text(tmp_path, name, edits):
    sound, read = READERS[name]
    (path := tmp_path / name).write_bytes(damaged(sound, edits))
    try:
        assert read(path) is not None
    except InputError as error:
        assert edits
        assert name in str(error)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
@settings(max_examples=6)
@given(edits=st.dictionaries(st.integers(8, 5_000), st.integers(0, 255), min_size=1))
def test_damaged_workbooks(tmp_path, suffix, edits):
    data = bytearray((ROOT / f"tests/fixtures/sheets/sightings.{suffix}").read_bytes())
    for place, byte in edits.items():
        data[place] = byte
    (path := tmp_path / f"t.{suffix}").write_bytes(data)
    with suppress(InputError):
        batch = read_sources([path])
        assert batch.tables or batch.effort or path.name in batch.problems[0]
