import datetime as dt
import math
import shutil
import zipfile

import pytest
from dwca.read import DwCAReader
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from catalog_schema import tables
from tests.support import MARKED, UNMARKED, sighting
from workbench.analysis.formats import export_as
from workbench.catalog.gate import Catalog
from workbench.exchange.darwin_core import coarsened
from workbench.exchange.outgoing import ExportChoices


@pytest.fixture
def catalog(bench):
    place = {"latitude": 71.5678, "longitude": -156.4321, "notes": 'At "71.5678"\tN\nUtqiaġvik'}
    bench.add(
        sighting("2011-04-19", MARKED, time="14:05:30", **place),
        sighting("1985-05-01", MARKED),
        sighting("2011-04-20", UNMARKED),
        sighting("2011-04-21", "2- U-", whale_id="007", role="calf"),
    )
    return bench.catalog


def occurrences(catalog, path, **choices):
    export_as(catalog, "darwin-core", path, ExportChoices(**choices))
    with DwCAReader(str(path)) as archive:
        rows = [{term.split("/")[-1]: v for term, v in row.data.items()} for row in archive]
        return rows, archive.metadata


def test_a_public_reader_opens_the_archive_and_its_ids_hold(bench, catalog, tmp_path):
    before, metadata = occurrences(catalog, tmp_path / "a.zip", publisher="A & <B>")
    assert metadata.findtext("dataset/contact/organizationName") == "A & <B>"
    assert [row["eventDate"] for row in before[:2]] == ["2011-04-19T14:05:30", "1985-05-01"]
    assert before[0]["occurrenceRemarks"] == 'At "71.5678" N Utqiaġvik'
    assert (before[0]["decimalLongitude"], before[1]["geodeticDatum"]) == ("-156.4321", "")
    assert before[0]["scientificName"] == "Balaena mysticetus"
    assert len({row[term] for row in before for term in ("occurrenceID", "organismID")}) == 8

    bench.match(1, 2, 100, 100, 100)
    with Catalog.open(shutil.copytree(catalog.folder, tmp_path / "moved")) as moved:
        after, _ = occurrences(moved, tmp_path / "b.zip")
    assert [row["occurrenceID"] for row in after] == [row["occurrenceID"] for row in before]
    assert [row["organismID"] for row in after] == [before[i]["organismID"] for i in (0, 0, 2, 3)]


def test_a_coarsened_archive_has_the_position_nowhere(catalog, tmp_path):
    rows, _ = occurrences(catalog, tmp_path / "a.zip", coarsen=0.1)
    assert (rows[0]["decimalLatitude"], rows[0]["decimalLongitude"]) == ("71.55", "-156.45")
    assert "0.1 degrees" in rows[0]["informationWithheld"]
    assert 5_560 < int(rows[0]["coordinateUncertaintyInMeters"]) < 6_000
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert not any(b"71.5678" in archive.read(name) for name in archive.namelist())


@settings(derandomize=True, deadline=None)
@given(st.floats(-90, 90), st.floats(-180, 180), st.sampled_from([0.001, 0.1, 0.7, 1, 10]))
def test_the_true_position_lies_within_the_uncertainty(north, east, side):
    middle, across, metres = coarsened(north, east, side)
    assert abs(middle) <= 90 and abs(across) <= 180
    a, b, turn = map(math.radians, (north, middle, across - east))
    haversine = math.sin((b - a) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin(turn / 2) ** 2
    assert 2 * 6_371_000 * math.asin(math.sqrt(haversine)) <= metres


def test_socprog_gets_only_whales_that_can_be_recognised(catalog, tmp_path):
    def rows(**choices):
        written = export_as(catalog, "socprog", tmp_path / "s.xlsx", ExportChoices(**choices))
        book = CalamineWorkbook.from_path(tmp_path / "s.xlsx")
        return book.get_sheet_by_index(0).to_python(), " ".join(written.notes)

    (headings, old, new, calf), notes = rows()
    assert headings[:3] == ["Date", "Lat", "Long"] and headings[-1] == "ID"
    when = dt.datetime(2011, 4, 19, 14, 5, 30)
    assert new == [when, 71.5678, -156.4321, 2, 1, 1, 1, 0, 5, "TST-0001"]
    assert old[3:6] == [1, 2, 0] and calf[6:] == [0, 1, 2, "007"]
    assert "Left out: 1 image" in notes
    assert len(rows(every_whale=True)[0]) == 5


@pytest.mark.parametrize(
    ("format_", "name"),
    [("inp", "h.inp"), ("wildbook", "w.csv"), ("socprog", "s.csv"), ("darwin-core", "d.zip")],
)
def test_a_simulated_catalogue_is_labelled(catalog, tmp_path, format_, name):
    with catalog.write("Curator", "setting") as tx:
        tx.insert(tables.settings, key="simulated", value="{}")
    export_as(catalog, format_, path := tmp_path / name, ExportChoices())
    if format_ == "darwin-core":
        rows, metadata = occurrences(catalog, path)
        assert all("SIMULATED" in row["occurrenceRemarks"] for row in rows)
        assert "SIMULATED" in metadata.findtext("dataset/title")
    else:
        assert "simulated" in path.read_text("utf-8").lower()
