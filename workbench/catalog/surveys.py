"""Rename and merge surveys, and move images between them, with all that names a survey."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import combinations_with_replacement, product

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError, counted
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, Person, Phase, day_text, folded, tidy
from workbench.catalog.roster import grouped
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Change, Transaction

ANALYSIS = "analysis"  # the setting that holds the stored choices of the report


def rename_survey(catalog: Catalog, curator: Person, survey: int, name: str) -> None:
    name = _checked(name)
    with catalog.write(curator.name, "survey") as tx:
        require_curator(tx, curator)
        old = tx.require(tables.surveys, survey).name
        tx.summary = f"Renamed the survey {old} to {name}"
        if (taken := tx.get(tables.surveys, folded=folded(name))) and taken.id != survey:
            if tx.get(tables.images, survey_id=taken.id):
                raise InputError(f"There is already a survey {taken.name}. Merge the two instead.")
            for row in tx.connection.execute(select(tables.waivers)).all():
                if taken.id in (row.survey_id, row.other_survey_id):
                    tx.delete(tables.waivers, id=row.id)
            tx.delete(tables.surveys, id=taken.id)
        tx.put(tables.surveys, {"id": survey}, name=name, folded=folded(name))
        _edit_choices(tx, lambda own, _: [name if folded(own) == folded(old) else own])


def move_span(
    catalog: Catalog,
    curator: Person,
    survey: int,
    to: str,
    span: tuple[dt.date, dt.date] | None = None,
) -> None:
    """Move a survey's images of these days, both included. With no span, merge it into `to`."""
    with catalog.write(curator.name, "survey") as tx:
        require_curator(tx, curator)
        snapshot = catalog.snapshot(tx.connection)
        old, images = tx.require(tables.surveys, survey).name, snapshot.roster.by_survey.get(survey)
        if folded(to) == folded(old):
            raise InputError(f"These images are already in {old}. Choose another survey.")
        first, last = span or (dt.date.min, dt.date.max)
        days = f" from {day_text(first)} to {day_text(last)}" if span else ""
        if not (moving := [image.id for image in images or () if first <= image.date <= last]):
            raise InputError(f"The survey {old} has no image{days}.")
        mates = (mate for image in moving for mate in snapshot.roster.frame_mates.get(image, ()))
        move_images(tx, snapshot, dict.fromkeys([*moving, *mates], to))
        moved = f"Moved {counted(len(moving), 'image')}{days} out of"
        tx.summary = f"{moved if span else 'Merged'} the survey {old} into {tidy(to)}"


def move_images(tx: Transaction, snapshot: Snapshot, names: Mapping[int, str]) -> None:
    """Put each image in the survey of this name, which is made if there is none."""
    ids, known = {}, dict(snapshot.roster.survey_names)
    for name in dict.fromkeys(names.values()):
        own = _checked(name)
        row = tx.get(tables.surveys, folded=folded(own))
        ids[name] = row.id if row else tx.insert(tables.surveys, name=own, folded=folded(own))
        known.setdefault(ids[name], own)
    images = snapshot.images
    moves = {i: ids[name] for i, name in names.items() if images[i].survey != ids[name]}
    if not moves:
        return
    tx.apply(
        [
            Change(
                tables.images.name, {"id": i}, {"survey_id": images[i].survey}, {"survey_id": to}
            )
            for i, to in moves.items()
        ]
    )
    after = grouped(images.values(), lambda image: moves.get(image.id, image.survey))
    _follow_waivers(tx, snapshot, after, set(moves.values()))
    heirs: dict[str, set[int]] = defaultdict(set)
    for source, to in {(images[i].survey, to) for i, to in moves.items()}:
        heirs[folded(known[source])].add(to)
    remaining = {folded(known[survey]) for survey in after}

    def follow(name: str, choice: str) -> list[str]:
        """A new survey takes after the one that it came from. An old one keeps its own place."""
        if folded(name) not in heirs:
            return [name]
        stays = folded(name) in remaining
        inherited = choice == "p_star_surveys" and not stays
        new = (s for s in heirs[folded(name)] if inherited or s not in snapshot.roster.by_survey)
        return [name] * stays + [known[survey] for survey in sorted(new)]

    _edit_choices(tx, follow)


def _follow_waivers(
    tx: Transaction, snapshot: Snapshot, after: Mapping[int, list[Image]], grown: set[int]
) -> None:
    """A pair stays "matched elsewhere" only if it was so before its images moved."""
    if not snapshot.waivers:
        return
    rows = tx.connection.execute(select(tables.waivers)).all()
    origins = {survey: grouped(own, lambda image: image.survey) for survey, own in after.items()}
    for one, other in combinations_with_replacement(sorted(after), 2):
        if not grown & {one, other}:
            continue
        for phase in (Phase.WITHIN_DAY, Phase.LOOK_AHEAD) if one == other else (Phase.INTERYEAR,):
            limits, waived = [], 0
            for (a, ones), (b, others) in product(origins[one].items(), origins[other].items()):
                if phase is Phase.WITHIN_DAY and {i.date for i in ones}.isdisjoint(
                    image.date for image in others
                ):
                    continue
                was = snapshot.waivers.get(
                    (phase if a == b else Phase.INTERYEAR, frozenset((a, b)))
                )
                # A waiver reaches up to an id, so it must stop short of the first pair not matched.
                limits.append(max(was or 0, ones[0].id - 1, others[0].id - 1))
                waived = max(waived, was or 0)
            through = min(*limits, waived)
            if through < max(after[one][0].id, after[other][0].id):
                through = 0
            if through == snapshot.waivers.get((phase, frozenset((one, other))), 0):
                continue
            for row in rows:
                if row.phase == phase and {row.survey_id, row.other_survey_id} == {one, other}:
                    tx.delete(tables.waivers, id=row.id)
            if through:
                cell = {"phase": phase.value, "survey_id": other, "other_survey_id": one}
                tx.insert(tables.waivers, **cell, through_image=through)


def _edit_choices(tx: Transaction, follow: Callable[[str, str], list[str]]) -> None:
    """`follow` gives the names that take the place of one name in one stored choice."""
    if (row := tx.get(tables.settings, key=ANALYSIS)) is None:
        return
    choices, placed = json.loads(row.value), set()

    def followed(names: list[str], choice: str) -> list[str]:
        found = []
        for new in (new for name in names for new in follow(name, choice)):
            if (choice, new) not in placed:
                placed.add((choice, new))
                found.append(new)
        return found

    for choice in choices.keys() & {"leave_out", "p_star_surveys"}:
        choices[choice] = followed(choices[choice], choice)
    if "periods" in choices:
        choices["periods"] = [own for p in choices["periods"] if (own := followed(p, "periods"))]
    if choices != json.loads(row.value):
        tx.put(tables.settings, {"key": ANALYSIS}, value=json.dumps(choices))


def _checked(name: str) -> str:
    if not (name := tidy(name)):
        raise InputError("A survey needs a name.")
    return name
