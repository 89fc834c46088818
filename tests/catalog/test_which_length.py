"""Which of an image's lengths counts: a table's, a file's, or one measured here."""

import pytest
from pytest import approx

from estimators.lengths.grades import Grade, Lab
from tests.measuring import give_scale, measure
from tests.scale_support import lengths, measured, shot
from workbench.catalog.ingest.batch import Answers
from workbench.catalog.lengths.measuring import Answer, measure_image
from workbench.catalog.lengths.sitting import open_sitting
from workbench.exchange.length_table import read_length_table
from workbench.exchange.sightings import write_sightings

GRADED = Answers(Grade(Lab.NMML, 2))


@pytest.fixture
def tabled(bench):
    """Image 1 is 14 m by its table, and a pixel of it is 4 cm."""
    shot(bench.folder / "a.jpg")
    bench.add({"date": "2019-03-02", "file": "a.jpg", "length_m": 14, "length_grade": 1})
    give_scale(bench, 1, altitude=100.0, pixel=0.02)
    return bench


def file_of(bench, metres):
    """Its own scale is 2 cm a pixel."""
    return measured(bench.folder / f"{metres}.csv", "a.jpg", metres / 2)


def metres_of(bench):
    """In the catalogue, which its export must repeat."""
    write_sightings(bench.catalog, out := bench.folder / "out.csv")
    here, there = lengths(bench.catalog)[1], read_length_table(out).sighted[0].reading
    found = here.length and here.length.metres
    assert (there.length and there.length.metres) == approx(found)
    assert there.why_unusable == here.why_unusable
    return found


@pytest.mark.parametrize("spans", [[250], [250] * 3])
def test_a_file_waits_for_an_image_that_was_measured_here(tabled, spans):
    measure(tabled, tabled.curator, 1, *spans)
    preview = tabled.load(file_of(tabled, 10.2), answers=GRADED)
    assert (preview.waiting_files, preview.new_measurements) == (1, 0)
    assert "begun or finished here" in " ".join(preview.notes)
    assert metres_of(tabled) == approx(10)


def test_files_that_disagree_are_pointed_out(tabled):
    for metres, said in ((10, False), (10.1, False), (11, True)):
        notes = tabled.load(file_of(tabled, metres), answers=GRADED).notes
        assert ("repeats that disagree" in " ".join(notes)) == said


def test_a_discarded_image_has_no_length(tabled):
    measure(tabled, tabled.curator, 1, 250, 250, 275)
    assert metres_of(tabled) == 14
    measure(tabled, tabled.curator, 1, 250, 250, 275)
    assert metres_of(tabled) is None


def test_an_unmeasurable_image_has_no_length(tabled, make_bench):
    turn = open_sitting(tabled.catalog, tabled.curator, 1).turn
    measure_image(tabled.catalog, tabled.curator, 1, turn, Answer({}))
    assert metres_of(tabled) is None
    other = make_bench()
    other.load(tabled.folder / "out.csv")
    assert lengths(other.catalog)[1].why_unusable == "that could not be measured"


def test_a_file_displaces_a_graded_length_only_once_it_is_graded(tabled):
    tabled.load(file_of(tabled, 10.2))
    assert metres_of(tabled) == 14
    tabled.load(file_of(tabled, 10.2), answers=GRADED)
    assert metres_of(tabled) == approx(10.2)
