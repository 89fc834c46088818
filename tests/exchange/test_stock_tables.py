import numpy as np
import pytest
from pytest import approx

from estimators.assessment.growth import Growth
from estimators.assessment.priors import Priors
from estimators.errors import InputError
from tests.stock import ABUNDANCES, HUNT, numbers
from workbench.exchange import stock_inputs as read
from workbench.exchange.stock_columns import Columns
from workbench.exchange.stock_tables import Kind, read_content, write_examples


@pytest.fixture
def table(tmp_path):
    def make(kind, text):
        (path := tmp_path / "mine.csv").write_text(text.replace(" / ", "\n"))
        return Columns(read_content(path, kind, []), kind, [])

    return make


def test_the_written_examples_read_back_as_the_papers_and_replace_nothing(tmp_path):
    paths = dict(zip(Kind, write_examples(tmp_path), strict=True))

    def own(kind):
        return Columns(read_content(paths[kind], kind, []), kind, [])

    assert read.catches(own(Kind.CATCHES)) == HUNT
    assert read.priors(own(Kind.PRIORS)) == Priors()
    assert read.abundances(own(Kind.ABUNDANCES)).correlation == ABUNDANCES.correlation.tolist()
    assert read.catch_ages(own(Kind.AGES)).correlation == numbers("catch-ages.csv")[:, 3:].tolist()
    assert read.proportions(own(Kind.PROPORTIONS)).mature == 0.3975
    assert set(read.selectivity(own(Kind.SELECTIVITY)).values) == {1}
    with pytest.raises(InputError, match="line 2: the column share is empty"):
        read.length_frequency(own(Kind.LENGTHS))
    with pytest.raises(InputError, match="already has catches"):
        write_examples(tmp_path)


def test_correlations_follow_their_years_and_those_not_given_are_said_to_be_0(table):
    text = "Year;Abundance;CV;1990;1980 / 2011;900;0,3;; / 1990;800;0,2;1;0,25 / 1980;700;0,1;;1"
    found = read.abundances(own := table(Kind.ABUNDANCES, text))
    assert (found.years, found.cvs) == ([1980, 1990, 2011], [0.1, 0.2, 0.3])
    assert found.correlation == [[1, 0.25, 0], [0.25, 1, 0], [0, 0, 1]]
    assert own.notes == ["mine.csv: correlations that are not given, for 2011, are taken as 0."]


def test_selectivity_comes_from_counts_by_eq_10(table):
    text = "from_m,to_m,caught,seen / 13,,10,400 / 0,10,40,400 / 10,13,10,200"
    assert read.selectivity(table(Kind.SELECTIVITY, text)).values == approx([1, 0.5, 0.25])


@pytest.mark.parametrize(("column", "factor"), [("landed_length_m", 0.918), ("water_length_m", 1)])
def test_only_landed_lengths_are_shrunk_before_the_curve_is_fitted(table, column, factor):
    curves, ages = {"F": Growth().females, "male": Growth().males}, np.arange(0, 60, 3)
    rows = [f"{sex},{age},{own.length(age)}" for sex, own in curves.items() for age in ages]
    found = read.length_at_age(own := table(Kind.GROWTH, " / ".join([f"sex,age,{column}", *rows])))
    fitted = found.growth.females.at_40, found.growth.males.at_40
    assert fitted == approx((13.98 * factor, 12.91 * factor), rel=0.002)
    assert "leaves out 2 whales" in own.notes[0]


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        (Kind.CATCHES, "year,catch / 1900,1 / 1900,2", "line 3: year 1900 is also on line 2"),
        (Kind.CATCHES, "year,catch / 1900,1 / 1901,NA", "line 3: the column catch is empty"),
        (Kind.CATCHES, 'year,catch / 1900,"2,067"', "line 2, column catch: .* thousands"),
        (Kind.CATCHES, "year,catch / 1900,-1", "line 2, column catch"),
        (Kind.CATCHES, "year,whales / 1900,1", "has no column catch"),
        (Kind.ABUNDANCES, "year,estimate,cv / 1990,800,12", "line 2, column cv"),
        (
            Kind.ABUNDANCES,
            "year,estimate,cv,r_1990,r_1991 / 1990,8,.1,1,.2 / 1991,9,.1,.3,1",
            "line 3: the correlation of 1991 with 1990 is 0.3 here, but 0.2",
        ),
        (Kind.PRIORS, "parameter,lower,upper / msy,0,1", "line 2, column parameter"),
        (Kind.PRIORS, "parameter,lower,upper / msyr,1,7", "line 2: The prior of msyr"),
        (Kind.PRIORS, "parameter,lower,upper / abundance,1,7", "line 2: .* needs a year"),
        (Kind.PRIORS, "parameter,lower,upper / abundance,7.800,9000", "line 2, .* thousands"),
        (Kind.LENGTHS, "from_m,to_m,share / 0,8,.5 / 9,,.5", "line 3: .* ends at 8 m"),
        (Kind.SELECTIVITY, "from_m,caught,seen / 0,1,5 / 9,2,0", "line 3: no whale was seen"),
        (Kind.GROWTH, "sex,age,length / F,1,8", "landed_length_m, which is multiplied by 0.918"),
        (Kind.GROWTH, "sex,age,water_length_m / F,1,8", "Of females there are 1"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, kind, text, cause):
    (path := tmp_path / "mine.csv").write_text(text.replace(" / ", "\n"))
    with pytest.raises(InputError, match=f"^mine.csv.*{cause}"):
        read.require_readable(read_content(path, kind, []), kind)
