"""The census in words and tables, for the command, the window and the report alike."""

from estimators.estimate import Estimate
from workbench.analysis.census.fitting import CENSUS, Census
from workbench.analysis.report.document import Number, Table

_METHOD = (
    "N4 whales passed within 4 km of the perch, and they were a proportion P4 of all. Acoustic and "
    "aerial P4 are averaged by inverse variance. Cooke's model lets the true proportion vary "
    "between years about a mean, and is fitted by restricted maximum likelihood (Zeh and Punt "
    "2005). Years share that mean, so their estimates are correlated. The trend is fitted to the "
    "logarithms by generalised least squares, with the residual variance estimated."
)


def _rate(rate: Estimate) -> str:
    return f"{rate.estimate:.1%} a year (95% interval {rate.lower:.1%} to {rate.upper:.1%})"


def headline(census: Census) -> str:
    years, label = census.series.years, ", with simulated photo-ID" * census.simulated
    return f"Rate of increase, {years[0]} to {years[-1]}{label}: {_rate(census.trend.rate)}"


def findings(census: Census) -> list[str]:
    cooke = census.cooke
    sentences = [
        f"The mean proportion within 4 km is {cooke.mean_proportion:.3f}, and its process SD "
        f"between years is {cooke.process_sd:.3f}."
    ]
    if census.census_trend:
        sentences.append(f"The census alone gives {_rate(census.census_trend.rate)}.")
    return sentences


def methods(census: Census) -> list[str]:
    return [_METHOD, *[photo_id_assumptions(census)] * census.has_photo_id]


def photo_id_assumptions(census: Census) -> str:
    share = census.choices.calf_share
    calves = (
        f"They leave out calves, so they were raised to make calves {share:.1%} of all whales, a "
        "share taken as exact."
        if share
        else "They leave out calves, and are compared with the census without adjustment."
    )
    return (
        "The photo-ID estimates are the report's, one for each primary period, placed at its "
        "middle survey. They are correlated with one another, through the model's parameters and "
        "through the one proportion marked, which is taken to hold in every period. They are taken "
        f"as independent of the census, and as counting the same stock. {calves}"
    )


def source_name(census: Census, source: str) -> str:
    return (
        "Census" if source == CENSUS else "Simulated photo-ID" if census.simulated else "Photo-ID"
    )


def abundance_table(census: Census) -> Table:
    rows: list[list[str | Number]] = [
        [
            str(point.year),
            source_name(census, point.source),
            Number(point.abundance.estimate),
            Number(point.abundance.cv, 3),
            Number(point.abundance.lower),
            Number(point.abundance.upper),
            Number(point.proportion, 3),
        ]
        for point in census.points
    ]
    caption = (
        "Abundance with its 95% interval. The CV is the standard error of the logarithm. The last "
        "column is the fitted proportion of whales that passed within 4 km."
    )
    headings = "Year", "Source", "Whales", "CV", "Lower", "Upper", "Within 4 km"
    return Table("Census abundance", caption, headings, rows)


def correlation_table(census: Census, first: int = 0, width: int | None = None) -> Table:
    """The lower triangle, or `width` columns of it."""
    years, matrix = census.series.years, census.series.correlation.round(6).tolist()
    columns = range(len(years))[first:][:width]
    rows: list[list[str | Number]] = [
        [str(years[i]), *(Number(_signless(matrix[i][j]), 3) if j <= i else "" for j in columns)]
        for i in range(first, len(years))
    ]
    caption = "Correlations between the logarithms of the abundances"
    caption += ", continued" * bool(first) + ", simulated photo-ID included" * census.simulated
    if len(years) < len(census.points):
        caption += ". A year with two estimates stands for their weighted mean"
    name = "Census correlations" + f" from {years[first]}" * bool(first)
    return Table(name, f"{caption}.", ["Year", *(str(years[j]) for j in columns)], rows)


def _signless(value: float) -> float:
    """So that nothing is shown as -0.000."""
    return value if round(value, 3) else 0.0
