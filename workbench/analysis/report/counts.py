"""The report's tables of counts: from images to marked whales, and their recaptures."""

from collections import Counter
from collections.abc import Iterator

from estimators.scores import Identifiability
from workbench.analysis.analysis import Analysis
from workbench.analysis.report.document import Number, Table
from workbench.catalog.composites import Source


def steps(analysis: Analysis) -> list[tuple[str, int]]:
    """Each line is the one before it less a step, so that the column can be checked by hand."""
    snapshot = analysis.snapshot
    ids = {survey.id for survey in analysis.captures.occasions}
    images = [image for image in snapshot.images.values() if image.survey in ids]
    whales = [w for w in analysis.screened.values() if any(i.survey in ids for i in w.images)]
    grown = sum(image.survey in ids for whale in whales for image in whale.images)
    found = [("Images in the catalogue", len(snapshot.images))]
    if len(images) < len(snapshot.images):
        found.append(("less those of surveys left out", len(snapshot.images) - len(images)))
    found += [
        ("less images of calves", len(images) - grown),
        ("less further images of the same whale", grown - len(whales)),
        ("Whales", len(whales)),
    ]
    unmarked = [whale for whale in whales if not whale.marked]
    if snapshot.protocol.zones:
        ends = Counter(
            "clear" if (zone := w.screening.zone) is None else zone in w.composite.scores
            for w in unmarked
        )
        found += [
            ("less whales not yet scored", ends[False]),
            ("less whales unmarked in every zone", ends["clear"]),
            ("less whales with an indeterminable zone before any marked one", ends[True]),
        ]
    else:
        found.append(("less those not identified", len(unmarked)))
    return [*found, ("Marked whales", len(whales) - len(unmarked))]


def screening_tables(analysis: Analysis) -> Iterator[Table]:
    yield Table(
        "Steps",
        "From images to marked whales.",
        ["Step", "Count"],
        [[step, Number(count)] for step, count in steps(analysis)],
    )
    if not (order := analysis.rules.order):
        return
    marked = analysis.captures.whales
    triggers = Counter(
        (zone, whale.composite.scores[zone].identifiability)
        for whale in marked
        if (zone := whale.screening.zone)
    )
    grades = [grade for grade in Identifiability if grade.at_least(Identifiability.M_MINUS)]
    counts = [[triggers[zone, grade] for grade in grades] for zone in order]
    sources = Counter(whale.composite.source for whale in marked)
    yield Table(
        "Trigger zones",
        f"The zone that made each whale marked, and its identifiability. Of these whales, "
        f"{sources[Source.ONE_IMAGE]:,} were screened on one image, {sources[Source.SET]:,} on a "
        f"composite set by a person, and {sources[Source.PROPOSED]:,} on a proposed composite.",
        ["Trigger zone", *(grade.value for grade in grades), "All"],
        [
            [zone.label.capitalize(), *map(Number, row), Number(sum(row))]
            for zone, row in zip(order, counts, strict=True)
        ],
    )
    if analysis.marked_by_order:
        yield Table(
            "Screening orders",
            "Marked whales under each order of screening. The first is the one used.",
            ["Order", "Marked whales"],
            [
                [", ".join(zone.label for zone in zones).capitalize(), Number(count)]
                for zones, count in analysis.marked_by_order.items()
            ],
        )


def recapture_table(analysis: Analysis) -> Table:
    captures, by_survey = analysis.captures, analysis.snapshot.roster.by_survey
    surveys = captures.occasions
    return Table(
        "Recaptures",
        "Marked whales in each survey, how many were new to the study, and how many were seen "
        "again in each later survey. A whale seen three times counts in three cells.",
        ["Survey", "Images", "Marked", "New", *(survey.name for survey in surveys[1:])],
        [
            [
                survey.name,
                *map(Number, (len(by_survey[survey.id]), captures.marked(survey))),
                Number(captures.first_seen(survey)),
                *[""] * row,
                *(Number(captures.in_both(survey, later)) for later in surveys[row + 1 :]),
            ]
            for row, survey in enumerate(surveys)
        ],
    )
