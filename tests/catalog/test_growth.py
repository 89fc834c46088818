"""Known whales' lengths, and measured lengths in and out of a sighting table."""

import json

from pytest import approx

from catalog_schema import tables
from workbench.analysis.lengths import study_lengths
from workbench.catalog.lengths.growth import length_notice
from workbench.catalog.lengths.sighted import sighted_in
from workbench.catalog.whale_page.page import whale_page
from workbench.exchange.sightings import write_sightings


def measure(bench, spans, who=(None,), lab="NMML", grade=1):
    """`spans` are by image, in centimetres: one pixel is 1 cm."""
    with bench.catalog.write("Curator", "setting") as tx:
        lens = {"pixel_mm": 0.01, "focal_mm": 100, "focal_se_mm": 0, "most_tilt": 10}
        camera = tx.insert(tables.cameras, name=str(spans), folded=str(spans), **lens)
        for image, parts in spans.items():
            tx.insert(tables.scales, image_id=image, camera_id=camera, reading_m=100)
            for person in who:
                own = {"round": 1, "measurer_id": person, "lab": lab, "grade": grade, "at": ""}
                tx.insert(tables.measurements, image_id=image, pixels=json.dumps(parts), **own)


def add(bench, *rows):
    cells = ({"date": f"{year}-05-01", "length_m": m, "length_grade": 1} for year, m in rows)
    bench.add(*(own | {"image_id": f"i{n}"} for n, own in enumerate(cells)))


def sighted(bench):
    with bench.catalog.read() as connection:
        return sighted_in(connection, bench.catalog.snapshot(connection))


def test_only_shrinking_beyond_the_error_is_noticed(bench):
    add(bench, (1990, 14), (2003, 12), (2004, 13.5), (2005, 16), (1986, 14.9))
    matches = [bench.match(1, other) for other in (2, 3, 4, 5)]
    said = [length_notice(bench.catalog, bench.now.matches[m], bench.reviewers[0]) for m in matches]
    assert "shrank by 2.0 m, from 14.0 m (SE 0.29) in 1990 to 12.0 m" in said[0]
    assert said[1:] == [None] * 3  # within the error; growth; 1986's bias


def test_a_length_is_hidden_from_everyone_while_its_round_is_open(bench):
    add(bench, (1990, ""), (1990, ""))
    first, other = bench.curator, bench.matcher
    measure(bench, {1: {"length": 1200}}, [first.id], "NMML")
    measure(bench, {2: {"length": 1200}}, [first.id], "LGL")
    shown = [
        bool(whale_page(bench.catalog, i, p).growth.years) for i in (1, 2) for p in (first, other)
    ]
    assert shown == [False] * 4
    assert study_lengths(sighted(bench), {}).lacking_repeat == 2


def test_a_fluke_gives_a_length_by_the_catalogues_own_whales(bench):
    add(bench, *[(1990, "")] * 11)
    spans = {n: {"length": 900 + 60 * n, "fluke width": 300 + 20 * n} for n in range(1, 11)}
    measure(bench, spans | {11: {"fluke width": 410}}, [None, None])
    best = whale_page(bench.catalog, 11).growth.years[1990]
    assert (best.metres, best.grlen) == (approx(12.3), 8)


def test_an_export_carries_a_measured_length_and_its_factor_applies_once(make_bench):
    first, second = make_bench(), make_bench()
    add(first, (1990, 11.5), (1990, 9))
    measure(first, {1: {"length": 1200}}, [None] * 3, "LGL", 5)
    write_sightings(first.catalog, table := first.folder / "out.csv")
    second.load(table)
    for bench in (first, second):
        assert [own.reading.length.metres for own in sighted(bench)] == approx([12 * 1.0185, 9])
    write_sightings(second.catalog, again := second.folder / "out.csv")
    assert "11.5" in again.read_text("utf-8") and again.read_bytes() == table.read_bytes()
