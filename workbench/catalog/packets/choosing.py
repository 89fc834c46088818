"""Choose what one person is to be sent, and strip it of what they must not see."""

import datetime as dt
import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from sqlalchemy import Connection, select

from catalog_schema.tables import packet_items, packets
from estimators.errors import InputError
from workbench.catalog import claims
from workbench.catalog.examples import load_examples
from workbench.catalog.gate import Catalog
from workbench.catalog.matching import Order, next_search
from workbench.catalog.packets.format import Kind, SentExample, SentMatch, SentSearch
from workbench.catalog.ranking.lists import rank
from workbench.catalog.records import Image, Person, Phase, encode_ids
from workbench.catalog.repeats import repeat_share, repeats_for
from workbench.catalog.review import matches_to_review, sides
from workbench.catalog.scoring import images_to_score
from workbench.catalog.search_plan import Cell, SearchPlan
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress


@dataclass
class Choice:
    """`images` are by the number that the packet gives them. `items` and `terms` stay at home."""

    work: str  # the kind of claim
    images: dict[int, Image] = field(default_factory=dict)
    items: dict[int, dict[str, Any]] = field(default_factory=dict)
    terms: dict[str, Any] = field(default_factory=dict)
    matches: list[SentMatch] = field(default_factory=list)
    to_score: list[int] = field(default_factory=list)
    blind: bool = False
    examples: list[SentExample] = field(default_factory=list)
    phase: Phase | None = None
    subjects: dict[int, list[int]] = field(default_factory=dict)
    searches: list[SentSearch] = field(default_factory=list)


def unavailable(connection: Connection, person: Person, work: str) -> set[int]:
    """A match needs several reviewers, so it is withheld only from one who already has it."""
    if work != Kind.REVIEW:
        return claims.taken(connection, person, work)
    out = select(packet_items.c.item).join(packets).where(packets.c.reserves, ~packet_items.c.done)
    own = out.where(packets.c.kind == Kind.REVIEW.value, packets.c.person_id == person.id)
    return set(connection.scalars(own))


def choose_reviews(catalog: Catalog, snapshot: Snapshot, person: Person, most: int) -> Choice:
    choice = Choice(Kind.REVIEW.value)
    with catalog.read() as connection:
        out = unavailable(connection, person, choice.work)
    for match in [m for m in matches_to_review(snapshot, person) if m.id not in out][:most]:
        left, right = sides(snapshot, match)
        if left[0].photograph and right[0].photograph:
            choice.images |= {image.id: image for image in (*left, *right)}
            choice.matches.append(SentMatch(match.id, match.phase, match.image, match.other_image))
            choice.items[match.id] = {"images": [match.image, match.other_image]}
    return choice


def choose_scoring(catalog: Catalog, snapshot: Snapshot, person: Person, most: int) -> Choice:
    """As on the Score screen, repeats are one in three at most while other images wait."""
    choice = Choice(claims.SCORING_IMAGE, blind=repeat_share(snapshot) > 0)
    with catalog.read() as connection:
        out = unavailable(connection, person, choice.work)
        days = claims.taken(connection, person, claims.SCORING_DAY)
    free = (i for i in images_to_score(snapshot) if i.date.toordinal() not in days)
    new = list(islice((image for image in free if image.id not in out), most))
    again = [image for image in repeats_for(catalog, snapshot, person) if image.id not in out]
    again = again[: max(most // 3, most - len(new))]
    chosen, repeats = new[: most - len(again)] + again, {image.id for image in again}
    if choice.blind:
        random.SystemRandom().shuffle(chosen)

    def add(image: Image) -> int:
        number = len(choice.images) + 1 if choice.blind else image.id
        hidden = replace(image, date=dt.date.today(), time=None)
        choice.images[number] = hidden if choice.blind else image
        return number

    for image in chosen:
        choice.to_score.append(number := add(replace(image, scores={})))
        choice.items[image.id] = {
            "number": number,
            "again": image.id in repeats,
            "role": image.role,
            "zones": len(snapshot.protocol.zones),
        }
    numbers: dict[int, int] = {}
    for (zone, grade), examples in load_examples(catalog, snapshot).items():
        for image in (own for own in examples if own.id not in choice.items and own.photograph):
            numbers[image.id] = numbers.get(image.id) or add(image)
            choice.examples.append(SentExample(numbers[image.id], zone.value, grade.value))
    return choice


def open_cells(plan: SearchPlan) -> Iterator[Cell]:
    for cell in plan.cells():
        if any(plan.waiting(cell)) or any(task.left for task in plan.audits(cell)):
            yield cell


def choose_searches(
    catalog: Catalog, plan: SearchPlan, person: Person, most: int, cell: Cell, progress: Progress
) -> Choice:
    """The lists are fixed here, so that the matcher's computer cannot change a top k."""
    choice = Choice(claims.search_kind(cell), phase=cell.phase)
    with catalog.read() as connection:
        without = unavailable(connection, person, choice.work)
    if next_search(plan, cell, person, without=without) is None:
        return choice
    order = _order(catalog, plan, cell, progress)
    while len(choice.items) < most and (
        search := next_search(plan, cell, person, order=order, without=without)
    ):
        progress("Listing candidates", len(choice.items), most)
        without.add(query := search.query[0].id)
        listed = list(search.listed[search.viewed :])
        for subject in (search.query, *(search.subjects[first] for first in listed)):
            if subject[0].id not in choice.subjects:
                choice.subjects[subject[0].id] = [image.id for image in subject]
                choice.images |= {image.id: image for image in subject}
        choice.searches.append(SentSearch(query, listed, search.ranked))
        choice.items[query] = {
            "candidates": encode_ids(search.listed),
            "skipped": encode_ids(search.skipped),
            "start": search.viewed,
            "ranked": search.ranked,
            "audit": search.audit,
        }
    several = {first: own for first, own in choice.subjects.items() if len(own) > 1}
    choice.terms = {"phase": cell.phase, "subjects": several}
    return choice


def _order(catalog: Catalog, plan: SearchPlan, cell: Cell, progress: Progress) -> Order | None:
    """As on the Match screen, lists that cannot be ranked are given whole."""
    queries, candidates = (
        [*plan.subjects(cell.phase, survey).values()] for survey in (cell.survey, cell.against)
    )
    with suppress(InputError):
        return rank(catalog, queries, candidates, progress).order
    return None
