"""Sheets with headings of their own, and the faults that have hurt other catalogues."""

import csv
import re
import tempfile
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import example, given, settings
from hypothesis import strategies as st

from estimators.errors import InputError
from tests.support import Bench, bowhead, picture, sighting
from workbench.catalog import history
from workbench.catalog.details import snapshot_with_details
from workbench.catalog.ingest import commit_import
from workbench.catalog.ingest.remembered import remembered_mappings
from workbench.catalog.merging import merge
from workbench.exchange.mapping import Mappings, parse_choices
from workbench.exchange.sightings import write_sightings
from workbench.exchange.sources import read_sources

DAY = "2011-04-19"
OLD = "Survey,Spring\nYr,Mo,Dy,Whale no.,MB,Observer\n85,5,3,007,2+ M-,AB\n1985,May,4,007,3x,\n"
MAPS = ["Yr=year", "mo=month", "Dy=day", "Whale no.=whale_id", "MB=mb_scores"]


def read(bench, text, *maps):
    (path := bench.folder / "old.csv").write_text(text)
    mappings = Mappings(remembered_mappings(bench.catalog), typed=parse_choices(maps))
    return read_sources([path], mappings=mappings)


def test_a_mapping_is_suggested_then_used_then_remembered_then_changed(bench):
    unasked = read(bench, OLD)
    assert not unasked.tables
    assert '--map "Whale no.=whale_id" --map "MB=mb_scores"' in unasked.problems[0]
    commit_import(bench.catalog, "Curator", read(bench, OLD, *MAPS))
    assert [
        (str(i.date), i.name, *map(str, i.scores.values())) for i in bench.now.images.values()
    ] == [
        ("1985-05-03", "007", "2+ M-"),
        ("1985-05-04", "007", "3 X"),
    ]
    assert snapshot_with_details(bench.catalog)[1][1].extra == {"Observer": "AB"}

    later = "OBSERVER,MB,Whale no.,Yr,Mo,Dy\nCD,,007,1986,4,30\n"
    done = commit_import(bench.catalog, "Curator", read(bench, later))
    assert "as remembered for these headings: 'MB' as mb_scores" in done.notes[0]
    assert bench.whales() == [[1, 2, 3]]
    history.undo(bench.catalog, "Curator")
    commit_import(bench.catalog, "Curator", read(bench, later, "Observer=lab", "Whale no.=keep"))
    (row,) = read(bench, later).tables[0]
    assert (row.name, row.details, row.extra) == (None, {"lab": "CD"}, {"Whale no.": "007"})


def test_on_a_server_only_a_curators_mapping_is_remembered(bench, on_server):
    done = commit_import(bench.catalog, "Matcher 1", read(bench, OLD, *MAPS[:3]))
    assert done.new_images == 2
    assert bool(remembered_mappings(bench.catalog)) != on_server
    assert ("only a curator" in done.notes[-1]) == on_server


@pytest.mark.single_file
@pytest.mark.parametrize(
    ("text", "maps", "cause"),
    [
        (OLD, MAPS[1:], "a column each for year, month and day"),
        (OLD, [*MAPS, "Observer=whale_id"], "cannot both be whale_id"),
        (OLD, [*MAPS, "Pilot=lab"], "no sheet has that heading"),
        (OLD.replace("85,5,3", "85,13,3"), MAPS, "column Yr + Mo + Dy: '1985-13-3' is not a date"),
        (OLD.replace("85,5,3", "85,5,"), MAPS, "line 3, column Yr + Mo + Dy"),
        (OLD.replace("2+ M-", "good"), MAPS, "line 3, column MB: 'good'"),
    ],
)
def test_a_mapping_that_cannot_be_is_refused(bench, text, maps, cause):
    assert cause in read(bench, text, *maps).problems[0]


@pytest.mark.single_file
def test_wildbook_headings_are_never_asked_about(bench):
    assert read(bench, "Encounter.year,Encounter.month\n2011,4\n").sheets == []


@pytest.mark.single_file
def test_the_command_line_takes_maps_and_a_code_page(bench):
    (path := bench.folder / "old.csv").write_bytes(f"Дата,Кит\n{DAY},Белуга\n".encode("cp1251"))
    assert "cp1251 'Дата'" in bowhead("import", bench.catalog.folder, path, expect=2).stderr
    options = ["--encoding", "cp1251", "--map", "Дата=date", "--map", "Кит=whale_id"]
    bowhead("import", bench.catalog.folder, path, *options)
    assert bench.now.images[1].name == "Белуга"


def test_one_id_in_two_imports_is_one_whale_however_it_was_typed(bench):
    for year, name in enumerate(
        ["Zoë-07", "Zoe\u0308–07\u00a0", "\u200bZoë-07", '="Zoë-07"'], 2001
    ):
        bench.add(sighting(f"{year}-04-19", whale_id=name), pictures=False)
    assert bench.whales() == [[1, 2, 3, 4]]
    stripped = bench.add(sighting(DAY, whale_id="Zoë-7"))
    assert "taken as two whales: Zoë-07 and Zoë-7" in stripped.notes[-1]


def test_no_word_for_nothing_names_a_whale(bench):
    bench.add(*(sighting(DAY, whale_id=word) for word in ("NA", "n/a", "N.A.", "#N/A", "NaN", "–")))
    assert [image.name for image in bench.now.images.values()] == [None] * 6


def test_an_id_goes_to_one_whale_of_a_frame_and_never_by_chance(bench):
    file = picture(bench.folder / "frame.png", 1).name
    crops = [{"rostrum_x": x, "rostrum_y": 5, "notch_x": x, "notch_y": 50} for x in (5, 15)]
    bench.add(*(sighting(DAY, file=file, **crop) for crop in crops))
    with pytest.raises(InputError, match="does not say which it means"):
        bench.add(sighting(DAY, file=file, whale_id="A"))
    bench.add(sighting(DAY, file=file, whale_id="A", **crops[1]))
    assert [image.name for image in bench.now.images.values()] == [None, "A"]


def test_a_merge_joins_or_refuses_and_outlasts_the_old_table(bench):
    rows = [sighting(DAY, whale_id="A"), sighting("2012-04-19", whale_id="B")]
    bench.add(*rows)
    merge(bench.catalog, bench.curator, 1, 2, "the same scar")
    with pytest.raises(InputError, match="already one whale"):
        merge(bench.catalog, bench.curator, 1, 2, "again")
    bench.add(*rows, sighting("2013-04-19", whale_id="B"))
    assert bench.whales() == [[1, 2, 3]]


def test_unknown_and_unnamed_columns_are_exported_again(bench):
    commit_import(
        bench.catalog, "Curator", read(bench, f"date,,column 2,Ice,Ice\n{DAY},a,b,c,NA\n")
    )
    write_sightings(bench.catalog, out := bench.folder / "out.csv")
    assert out.read_text("utf-8-sig").splitlines()[1].endswith(",a,b,c,NA")


AWKWARD = [
    *("=1+1", "+1", "-1", "@a", "'", "'=", '"', "\n", "\t", ",", ";", " ", "007", "1" * 25, "1e5"),
    *("Utqiaġvik", "NA", "<r>&</r>", "_x0041_", "{=A1}", "http://a.example", "TRUE", "\x01", "🐋"),
]
TEXT = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=3).map(lambda p: "".join(p).strip())


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@settings(max_examples=6)
@given(texts=st.lists(TEXT.filter(bool), min_size=8, max_size=25))
@example(texts=[text for text in AWKWARD if text.strip()])
def test_export_then_import_loses_no_text(suffix, texts):
    def held(bench):
        snapshot, details = snapshot_with_details(bench.catalog)
        return [(i.key, i.name, i.date, details[i.id]) for i in snapshot.images.values()]

    with tempfile.TemporaryDirectory() as folder:
        first, second = Bench(Path(folder, "a")), Bench(Path(folder, "b"))
        with first.catalog, second.catalog:
            with xlsxwriter.Workbook(source := first.folder / "in.xlsx") as book:
                sheet = book.add_worksheet()
                rows = [("date", "whale_id", "lab", "notes", "=Place")]
                for r, row in enumerate(rows + [(DAY, *[text] * 4) for text in texts]):
                    for c, text in enumerate(row):
                        sheet.write_string(r, c, f" {text}")  # a space keeps XlsxWriter literal
            first.load(source)
            assert [(d.known["notes"], d.extra) for *_, d in held(first)] == [
                (text, {"=Place": text}) for text in texts
            ]
            write_sightings(first.catalog, out := first.folder / f"out{suffix}")
            second.load(out)
            assert (held(second), second.whales()) == (held(first), first.whales())
            if suffix == ".csv":
                with out.open(encoding="utf-8-sig", newline="") as file:
                    assert not any(re.match("[=+@-]", c) for row in csv.reader(file) for c in row)
            else:
                with zipfile.ZipFile(out) as archive:
                    xml = archive.read("xl/worksheets/sheet1.xml")
                assert xml.count(b"<c ") == xml.count(b't="s"')
