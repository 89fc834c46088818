"""Compare the second scores with the first: by pair of scorers, over time, and image by image."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select

from catalog_schema import tables
from estimators.agreement import STEPS, Agreement, Grade, compare_grades, compare_verdicts
from estimators.errors import InputError
from estimators.scores import Scores, Zone
from estimators.screening import screen
from workbench.catalog.gate import Catalog
from workbench.catalog.loading import scores_from_json
from workbench.catalog.records import Image, Person
from workbench.catalog.repeats import repeat_share
from workbench.catalog.snapshot import Snapshot

SCALES = ("quality", "identifiability")
PERIODS = {"month": 1, "quarter": 3, "year": 12}  # in months
VERDICT = "marked verdict"
_FAR = 2  # steps apart, from which two grades are listed as a disagreement


@dataclass(frozen=True)
class Repeat:
    """An image that was scored twice. Imported scores have no scorer."""

    image: Image
    day: dt.date
    first_scorer: Person | None
    scorer: Person
    first: Scores
    second: Scores
    marked: tuple[bool, bool]


@dataclass(frozen=True)
class PairRow:
    """The difference is the first of `scorers` less the other. The verdict has no zone."""

    scorers: tuple[str, str]
    zone: Zone | None
    scale: str
    agreement: Agreement


@dataclass(frozen=True)
class DriftRow:
    """One person's second scores of one period, less the first scores. No zone means all."""

    scorer: str
    start: dt.date
    period: str
    zone: Zone | None
    scale: str
    agreement: Agreement


@dataclass(frozen=True)
class Disagreement:
    repeat: Repeat
    causes: Sequence[str]


@dataclass(frozen=True)
class AgreementReport:
    share: float
    images: int
    pairs: Sequence[PairRow]
    drift: Sequence[DriftRow]
    disagreements: Sequence[Disagreement]  # on the verdict first, and then the latest first
    simulated: bool


def scorer_name(scorer: Person | None) -> str:
    return scorer.name if scorer else "(imported)"


def measure_agreement(catalog: Catalog, snapshot: Snapshot, by: str = "month") -> AgreementReport:
    if by not in PERIODS:
        raise InputError(f"Drift is by {', '.join(PERIODS)}; not by '{by}'.")
    repeats, zones = _finished_repeats(catalog, snapshot), snapshot.protocol.zones
    listed = [Disagreement(own, causes) for own in repeats if (causes := _causes(own, zones))]
    listed.sort(key=lambda own: (len(set(own.repeat.marked)), own.repeat.day), reverse=True)
    return AgreementReport(
        repeat_share(snapshot),
        len(repeats),
        _by_pair(repeats, zones),
        _by_period(repeats, zones, PERIODS[by]),
        listed,
        snapshot.simulated,
    )


def _finished_repeats(catalog: Catalog, snapshot: Snapshot) -> list[Repeat]:
    """One that is half done stays out, or its scorer could read the first scores here."""
    with catalog.read() as connection:
        rows = connection.execute(select(tables.second_scores).order_by("image_id")).all()
    zones, rules, people = set(snapshot.protocol.zones), snapshot.protocol.rules, snapshot.people
    found = []
    for row in rows:
        first, second = scores_from_json(row.first_scores), scores_from_json(row.scores)
        known = row.image_id in snapshot.images and row.scorer_id in people
        if known and zones <= first.keys() & second.keys():
            image, day = snapshot.images[row.image_id], dt.date.fromisoformat(row.at[:10])
            scorers = people.get(row.first_scorer_id), people[row.scorer_id]
            marked = screen(first, rules).marked, screen(second, rules).marked
            found.append(Repeat(image, day, *scorers, first, second, marked))
    return found


def _grades(repeat: Repeat, zone: Zone, scale: str) -> tuple[Grade, Grade]:
    return getattr(repeat.first[zone], scale), getattr(repeat.second[zone], scale)


def _by_pair(repeats: Sequence[Repeat], zones: Sequence[Zone]) -> list[PairRow]:
    """A pair is the same pair whoever scored first."""
    groups: dict[tuple[str, str], list[tuple[Repeat, int]]] = defaultdict(list)
    for repeat in repeats:
        names = scorer_name(repeat.first_scorer), repeat.scorer.name
        lead = int(repeat.first_scorer is None or names[0] > names[1])
        groups[names[lead], names[1 - lead]].append((repeat, lead))
    rows = []
    for scorers, own in sorted(groups.items()):
        verdicts = [(repeat.marked[lead], repeat.marked[1 - lead]) for repeat, lead in own]
        rows.append(PairRow(scorers, None, VERDICT, compare_verdicts(verdicts)))
        for zone in zones:
            for scale in SCALES:
                both = ((_grades(repeat, zone, scale), lead) for repeat, lead in own)
                pairs = [(grades[lead], grades[1 - lead]) for grades, lead in both]
                rows.append(PairRow(scorers, zone, scale, compare_grades(pairs)))
    return rows


def _by_period(repeats: Sequence[Repeat], zones: Sequence[Zone], months: int) -> list[DriftRow]:
    """A repeat counts for its second scorer, whose habits on that day it shows."""
    groups: dict[tuple[str, dt.date], list[Repeat]] = defaultdict(list)
    for repeat in repeats:
        start = dt.date(repeat.day.year, (repeat.day.month - 1) // months * months + 1, 1)
        groups[repeat.scorer.name, start].append(repeat)
    rows = []
    for (scorer, start), own in sorted(groups.items()):
        part = {1: f"-{start.month:02}", 3: f" Q{start.month // 3 + 1}", 12: ""}[months]
        for zone in (None, *zones):
            cells = [(repeat, z) for repeat in own for z in ([zone] if zone else zones)]
            images = [repeat.image.id for repeat, _ in cells]
            for scale in SCALES:
                pairs = [_grades(repeat, z, scale)[::-1] for repeat, z in cells]
                agreement = compare_grades(pairs, images)
                rows.append(DriftRow(scorer, start, f"{start.year}{part}", zone, scale, agreement))
    return rows


def _causes(repeat: Repeat, zones: Sequence[Zone]) -> list[str]:
    words = ["marked" if marked else "not marked" for marked in repeat.marked]
    causes = [" / ".join(words)] * (words[0] != words[1])
    for zone in zones:
        for scale in SCALES:
            one, other = _grades(repeat, zone, scale)
            on_scale = one in STEPS and other in STEPS
            if abs(STEPS[one] - STEPS[other]) >= _FAR if on_scale else one is not other:
                causes.append(f"{zone.label} {one.value} / {other.value}")
    return causes
