import datetime as dt

import pytest

from estimators.errors import InputError
from tests.support import MARKED, UNMARKED, contents, picture, scores, sighting, write_rows
from workbench.catalog import curation, history
from workbench.catalog.ingest import commit_import
from workbench.catalog.records import MatchState
from workbench.exchange.sightings import write_sightings
from workbench.exchange.sources import read_sources
from workbench.progress import CancelledError

DAY = "2011-04-19"


def test_importing_twice_changes_nothing(bench):
    flight = bench.folder / "flight"
    for seed in range(3):
        picture(flight / f"{seed}" / "same-name.jpg", seed, "2011:04:19 23:50:00")
    picture(flight / "copy.jpg", 0, "2011:04:19 23:50:00")
    write_rows(flight / "film.csv", [sighting("1985-04-30", MARKED)] * 2)
    write_rows(flight / "effort.csv", [{"date": DAY, "hours": 2}, {"date": DAY, "hours": "1:30"}])
    assert bench.load(flight).new_images == 5
    assert bench.now.effort == {dt.date(2011, 4, 19): 3.5}
    assert bench.now.images[5].when == "19 Apr 2011 23:50"
    before = contents(bench.catalog.folder)
    assert not bench.load(flight).changes_something
    assert contents(bench.catalog.folder) == before


def test_ids_are_text_and_hold_across_imports(bench):
    bench.add(*(sighting(DAY, whale_id=name) for name in ("007", "7", "NA", "NA", "?", "unknown")))
    bench.add(sighting("2012-04-19", whale_id=" 007 "), sighting("2012-04-19", whale_id="TST-0003"))
    assert bench.whales() == [[1, 7], [2], [3, 8], [4], [5], [6]]


def test_a_table_fills_in_pictures_imported_before_it(bench):
    file = picture(bench.folder / "a.jpg", 1, "2011:04:19 10:00:00")
    bench.load(file)
    bench.add(sighting("", MARKED, file=file.name, whale_id="A", image_id="17"))
    (image,) = bench.now.images.values()
    assert (image.key, image.name, image.scores) == ("17", "A", scores(MARKED))


def test_a_differing_value_is_reported_and_taken_only_on_request(bench):
    bench.add(sighting(DAY, MARKED, image_id="1"), pictures=False)
    corrected = sighting(DAY, UNMARKED, image_id="1")
    assert "midback is '1+ U-' here" in bench.add(corrected, pictures=False).notes[-1]
    assert bench.now.images[1].scores == scores(MARKED)
    bench.add(corrected, pictures=False, overwrite=True)
    assert bench.now.images[1].scores == scores(UNMARKED)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([sighting("2012-04-19", image_id="1", file="")], "is dated 2012-04-19 here"),
        ([sighting(DAY, image_id="1")], "has another picture"),
        ([sighting(DAY, image_id="2"), sighting(DAY, image_id="2")], "is also that of"),
        ([sighting(DAY, image_id="2", file="p1.png", whale_id="A")], "cannot both be 'A'"),
        ([sighting(DAY, file="p1.png", whale_id="B")], "is whale 'B' .* but 'A'"),
        ([sighting(DAY, mb_quality="1+")], "column mb_identifiability: it is empty"),
        ([sighting(DAY, role="bull")], "column role: 'bull'"),
        ([sighting("")], "no date in its EXIF"),
    ],
)
def test_a_faulty_row_stops_the_whole_import(bench, rows, cause):
    bench.add(sighting(DAY, image_id="1", whale_id="A"))
    before = contents(bench.catalog.folder)
    with pytest.raises(InputError, match=cause):
        bench.add(sighting(DAY), *map(dict, rows))
    assert contents(bench.catalog.folder) == before


def test_a_stopped_import_writes_no_row_and_can_be_run_again(bench):
    def stop(step, done, total):
        if done:
            raise CancelledError

    files = [picture(bench.folder / f"{n}.jpg", n, "2011:04:19 10:00:00") for n in range(4)]
    with pytest.raises(CancelledError):
        commit_import(bench.catalog, "Curator", read_sources(files), progress=stop)
    assert not bench.now.images
    assert bench.load(*files).new_images == 4


def test_an_id_is_not_used_again_after_an_undo(bench):
    bench.add(sighting(DAY))
    history.undo(bench.catalog, "Curator")
    bench.add(sighting(DAY))
    assert list(bench.now.images) == [2]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_export_then_import_gives_the_same_catalogue(bench, make_bench, suffix):
    bench.add(
        sighting(DAY, MARKED, whale_id="007", notes="=1+1", Place="Utqiaġvik", longitude="-156.8"),
        sighting(DAY, "2- U", role="calf", time="23:59", notes='\'-quoted,\n"twice"', Place="007"),
        sighting("2012-04-19", UNMARKED, survey="Spring 2012"),
        sighting("1985-05-01", file="", whale_id="007"),
    )
    bench.match(2, 3, 99, 99, 99)
    write_sightings(bench.catalog, exported := bench.folder / f"out{suffix}")
    assert not bench.load(exported).changes_something

    copy = make_bench()
    copy.load(exported)
    assert copy.whales() == bench.whales() == [[1, 4], [2, 3]]
    for one in (bench, copy):
        write_sightings(one.catalog, one.folder / "again.csv")
    text = (copy.folder / "again.csv").read_text("utf-8-sig")
    assert text == (bench.folder / "again.csv").read_text("utf-8-sig")
    assert ",'=1+1," in text
    assert "Utqiaġvik" in text


def test_overwriting_can_clear_an_id_and_correct_a_role(bench):
    bench.add(sighting(DAY, whale_id="A"), sighting(DAY, whale_id="A", role="calf"))
    corrected = sighting(DAY, file="p2.png", whale_id="NA", role="yearling")
    with pytest.raises(InputError, match="To correct it"):
        bench.add(corrected)
    bench.add(corrected, overwrite=True)
    assert (bench.whales(), bench.now.images[2].role) == ([[1], [2]], "yearling")


def test_a_named_survey_replaces_the_default_and_new_keys_double_nothing(bench):
    bench.add(sighting(DAY), sighting(DAY, file=""))
    bench.add(sighting(DAY, file="p1.png", survey="Spring"), sighting(DAY, file="", image_id="F1"))
    assert [survey.name for survey in bench.now.roster.surveys] == ["2011", "Spring"]
    assert len(bench.now.images) == 2


def test_tables_of_one_import_never_overwrite_each_other(bench):
    tables = [
        write_rows(bench.folder / f"{year}.csv", [sighting(f"{year}-04-19", image_id="1")])
        for year in (2010, 2011)
    ]
    with pytest.raises(InputError, match="is dated 2011-04-19 here"):
        bench.load(*tables, overwrite=True)


def test_an_old_export_does_not_bring_back_a_withdrawn_match(bench):
    bench.add(sighting(DAY), sighting("2012-04-19"))
    match = bench.match(1, 2, 99, 99, 99)
    write_sightings(bench.catalog, old := bench.folder / "old.csv")
    curation.rule(bench.catalog, bench.curator, match, MatchState.UNCONFIRMED)
    assert "not upheld" in bench.load(old).notes[0]
    assert bench.whales() == [[1], [2]]
