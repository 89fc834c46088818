import re

import numpy as np
import pytest
from PIL import Image
from python_calamine import CalamineWorkbook

from estimators.errors import InputError
from tests.support import MARKED, UNMARKED, bowhead, picture, sighting, write_rows
from workbench.catalog.details import snapshot_with_details
from workbench.exchange.outgoing import ExportChoices
from workbench.exchange.wildbook_export import write_wildbook


def sheet(path):
    headings, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    return [dict(zip(headings, row, strict=True)) for row in rows]


def encounter(**fields):
    usual = {"year": 2011, "month": 4, "day": 19, "genus": "Balaena"}
    return {f"Encounter.{name}": v for name, v in (usual | fields).items()}


def test_export_then_import_keeps_identities_dates_and_pictures(bench, make_bench, tmp_path):
    for seed, name in enumerate(["a/Utqiaġvik_1-é.jpg", "b/Utqiaġvik_1-é.jpg", "two.png", "f.tif"]):
        picture(bench.folder / name, seed)
    crop = {"rostrum_x": 12, "rostrum_y": 5, "notch_x": 12, "notch_y": 50}
    place = {"latitude": 71.5, "longitude": 203.5}
    bench.add(
        sighting("1985-05-01", MARKED, file="a/Utqiaġvik_1-é.jpg", time="09:05:07", survey="A"),
        sighting("2011-04-19", MARKED, file="b/Utqiaġvik_1-é.jpg", notes="=1+1\n<b>", **place),
        sighting("2011-04-20", UNMARKED, file="two.png", role="cow_with_calf", whale_id="007"),
        sighting("2011-04-20", UNMARKED, file="two.png", role="calf"),
        sighting("2011-04-21", file="f.tif", whale_id="7", **crop),
        sighting("1986-05-01", file="", whale_id="007"),
        sighting("2011-04-22", file=picture(bench.folder / "scan.tif", 9).name),
    )
    bench.match(1, 2, 100, 100, 100)
    bowhead("export", bench.catalog.folder, "--format", "wildbook", "--out", tmp_path / "o/w.xlsx")
    rows = sheet(tmp_path / "o/w.xlsx")
    names = [row["Encounter.mediaAsset0"] for row in rows]
    assert len(set(names)) == 7 and all(re.fullmatch("[A-Za-z0-9. ]*", name) for name in names)
    assert rows[2]["Encounter.occurrenceID"] == rows[3]["Encounter.occurrenceID"] != ""
    assert (rows[1]["Encounter.decimalLongitude"], rows[1]["Encounter.genus"]) == (
        -156.5,
        "Balaena",
    )
    assert rows[0]["Encounter.verbatimLocality"] == "Not recorded"
    assert (names[5], rows[5]["Encounter.state"]) == ("", "unidentifiable")

    other = make_bench()
    assert other.load(tmp_path / "o").new_images == 7
    assert other.whales() == bench.whales() == [[1, 2], [3, 6], [4], [5], [7]]
    for one, two in zip(bench.now.images.values(), other.now.images.values(), strict=True):
        for field in ("key", "date", "time", "role", "scores"):
            assert getattr(one, field) == getattr(two, field)
        assert (
            bench.now.roster.survey_names[one.survey] == other.now.roster.survey_names[two.survey]
        )
        if one.id < 5:
            assert one.photograph.sha256 == two.photograph.sha256
    cropped = [np.asarray(b.catalog.source_of(b.now.images[5]).load()) for b in (bench, other)]
    assert np.array_equal(*cropped)
    assert Image.open(tmp_path / "o/w pictures" / names[6]).format == "JPEG"
    assert other.now.images[6].photograph is None and other.now.label(3) == "007"
    assert snapshot_with_details(other.catalog)[1][2].known["notes"] == "=1+1\n<b>"
    assert not other.load(tmp_path / "o/w.xlsx").changes_something


def test_a_sheet_from_wildbook_itself(make_bench, tmp_path):
    bench = make_bench("unscored")
    for seed, name in enumerate("abcde"):
        picture(tmp_path / "in/photos" / f"{name}.jpg", seed)
    rows = [
        encounter(mediaAsset0="a.jpg", mediaAsset1="b.jpg", individualID="W1", hour=24, minutes=5),
        encounter(mediaAsset0="c.jpg", mediaAsset1="d.jpg", hour=9, sightingID="S1", sex="male"),
        encounter(mediaAsset0="photos/e.jpg", lifeStage="calf", occurrenceID="S2"),
    ]
    rows[2]["MarkedIndividual.individualID"] = "W2"
    rows = [row | {"Encounter.specificEpithet": "glacialis", "boat": "B"} for row in rows]
    notes = " ".join(bench.load(write_rows(tmp_path / "in/sheet.csv", rows)).notes)
    assert "several pictures but no individual" in notes and "an hour but no minutes" in notes
    now, details = snapshot_with_details(bench.catalog)
    assert bench.whales() == [[1, 2], [3], [4], [5]]
    assert [image.time for image in now.images.values()] == ["00:05:00"] * 2 + [None] * 3
    assert (now.images[5].role, now.label(5), details[3].extra["boat"]) == ("calf", "W2", "B")

    write_wildbook(bench.catalog, tmp_path / "out.xlsx", ExportChoices())
    again = sheet(tmp_path / "out.xlsx")
    assert [row["Encounter.occurrenceID"] for row in again[2:]] == ["S1", "S1", "S2"]
    assert (again[2]["Encounter.sex"], again[2]["Encounter.hour"]) == ("male", "9")
    assert again[0]["Encounter.specificEpithet"] == "glacialis" and "boat" not in again[0]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"day": ""}, "line 2, column Encounter.day: it is not given"),
        ({"month": -1, "day": 0}, "column Encounter.month: it is not given"),
        ({"year": "", "dateInMilliseconds": 1303200000000}, "what the local day was"),
        ({"day": 31}, "2011-04 has no day 31"),
        ({"month": "April"}, "'April' is not a whole number"),
        ({"mediaAsset0": "lost.jpg"}, "column Encounter.mediaAsset: 'lost.jpg' was not found"),
        ({"decimalLatitude": 91}, "column Encounter.decimalLatitude: '91' is not between"),
    ],
)
def test_what_cannot_be_read_is_named_and_not_guessed(bench, tmp_path, fields, words):
    with pytest.raises(InputError, match=words):
        bench.load(write_rows(tmp_path / "sheet.csv", [encounter(**fields)]))


def test_another_species_must_be_given_and_is_remembered(make_bench, tmp_path):
    bench = make_bench("unscored")
    bench.add(sighting("2011-04-19"))
    out = tmp_path / "w.xlsx"
    command = ("export", bench.catalog.folder, "--format", "wildbook", "--out", out)
    assert "--species" in bowhead(*command, expect=2).stderr and not out.exists()
    bowhead(*command, "--species", "Delphinapterus leucas", "--locality", "Utqiaġvik")
    bowhead(*command)
    (row,) = sheet(out)
    assert row["Encounter.specificEpithet"] == "leucas"
    assert row["Encounter.verbatimLocality"] == "Utqiaġvik"
