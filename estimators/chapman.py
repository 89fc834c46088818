"""Chapman's two-sample estimator of the number of marked whales."""

import math

from estimators.errors import InputError
from estimators.estimate import Z95, Estimate, log_normal

_ENOUGH_RECAPTURES = 7


def chapman(n1: int, n2: int, recaptures: int) -> Estimate:
    """N = (n1+1)(n2+1)/(m+1) - 1, with Seber's variance and Buckland's interval.

    Koski 2008 eq. 3, 4 and 6.
    """
    check_counts(n1, n2, recaptures)
    m = recaptures
    marked = (n1 + 1) * (n2 + 1) / (m + 1) - 1
    variance = (n1 + 1) * (n2 + 1) * (n1 - m) * (n2 - m) / ((m + 1) ** 2 * (m + 2))
    return log_normal(marked, math.sqrt(variance))


def chapman_likelihood_interval(n1: int, n2: int, recaptures: int) -> Estimate:
    """Chapman's estimate, with the interval in which the hypergeometric deviance is under 3.84.

    The log-normal interval falls short when there are only a few recaptures; this one does not.
    With none, there is no upper limit.
    """
    from scipy.optimize import brentq

    point, seen = chapman(n1, n2, recaptures), n1 + n2 - recaptures

    def log_likelihood(size: float) -> float:
        apart = math.lgamma(size - n1 + 1) + math.lgamma(size - n2 + 1)
        return apart - math.lgamma(size - seen + 1) - math.lgamma(size + 1)

    best = max(n1 * n2 / recaptures - 0.5, seen) if recaptures else 100.0 * n1 * n2
    floor = (log_likelihood(best) if recaptures else 0.0) - Z95**2 / 2

    def excess(size: float) -> float:
        return log_likelihood(size) - floor

    lower = seen if excess(seen) >= 0 else brentq(excess, seen, best)
    upper = brentq(excess, best, 100 * best) if recaptures else None
    return Estimate(point.estimate, point.se, float(lower), upper)


def check_counts(n1: int, n2: int, recaptures: int) -> None:
    if min(n1, n2) < 1:
        raise InputError(f"Each occasion needs at least one whale, but they have {n1} and {n2}.")
    if recaptures < 0:
        raise InputError(f"The number of recaptures cannot be negative ({recaptures}).")
    if recaptures > min(n1, n2):
        raise InputError(
            f"{recaptures} recaptures are more than the {min(n1, n2)} whales of one occasion."
        )


def few_recaptures_warning(n1: int, n2: int, recaptures: int) -> str | None:
    """Robson and Regier's caution: with under 7 recaptures the estimate may well be too low.

    Its expected shortfall is about exp(-(n1+1)(n2+1)/N).
    """
    check_counts(n1, n2, recaptures)
    if recaptures >= _ENOUGH_RECAPTURES:
        return None
    if recaptures == 0:
        return (
            "There are no recaptures, so Chapman's figure is only a rough lower bound: "
            "the population could be of any larger size."
        )
    shortfall = math.exp(-(recaptures + 1))
    return (
        f"With only {recaptures} recapture{'s' if recaptures > 1 else ''}, Chapman's estimate is "
        f"imprecise and tends to be too low, by roughly {shortfall:.1%} (Robson and Regier 1964)."
    )
