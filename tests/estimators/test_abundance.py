"""Against the figures printed by Koski et al. (2008) and Givens et al."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from estimators.abundance import bootstrap_chapman_total, total_abundance
from estimators.chapman import chapman, few_recaptures_warning
from estimators.errors import InputError
from estimators.estimate import Estimate
from estimators.proportion_marked import cow_weights, pool_by_inverse_variance

P_STAR_2011 = Estimate(0.2093, 0.0084)


def test_givens_total():
    total = total_abundance(Estimate(5679, 1213), P_STAR_2011)
    assert (total.estimate, total.lower, total.upper) == approx((27133, 17809, 41337), abs=3)
    assert total.cv == approx(0.217, abs=5e-4)


def test_givens_pooled_p_star_and_weights():
    earlier = [Estimate(0.28968, 0.00707), Estimate(0.33937, 0.01225)]
    pooled = pool_by_inverse_variance([*earlier, P_STAR_2011])
    assert (pooled.estimate, pooled.se) == approx((0.2700, 0.0050), abs=1.5e-4)
    assert cow_weights(1.304) == approx((0.448, 0.767), abs=5e-4)


def test_givens_spring_and_fall():
    """The paper's 9,942 (4,800 to 31,946) is 9,444 divided by 0.95, and so are its limits."""
    total = bootstrap_chapman_total(348, 16, 2, P_STAR_2011, seed=1)
    assert total.estimate == approx(9444, abs=1)
    assert (total.lower / 0.95, total.upper / 0.95) == approx((4800, 31946), rel=0.1)
    assert "5.0%" in few_recaptures_warning(348, 16, 2)
    assert few_recaptures_warning(150, 210, 9) is None


@pytest.mark.parametrize("counts", [(10, 5, 6), (10, 5, -1), (0, 5, 0)])
def test_impossible_counts_are_refused(counts):
    with pytest.raises(InputError):
        chapman(*counts)


@given(st.integers(1, 500), st.integers(1, 500), st.data())
def test_chapman_is_symmetric_and_at_least_the_number_seen(n1, n2, data):
    m = data.draw(st.integers(0, min(n1, n2)))
    found = chapman(n1, n2, m)
    assert found == chapman(n2, n1, m)
    assert found.lower <= found.estimate <= found.upper
    assert found.estimate >= n1 + n2 - m
