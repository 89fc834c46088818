"""Mend the dates, survey, role, a score or the notes of many images in one write."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError, counted
from estimators.scores import Scores
from workbench.catalog.gate import Catalog
from workbench.catalog.merging import images_of
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, Person, Role, day_text, tidy
from workbench.catalog.rehearsal import Remarks
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.surveys import move_images
from workbench.catalog.transaction import Change, Transaction, Values, rows_among

EARLIEST = dt.date(1900, 1, 1)


@dataclass(frozen=True)
class Mend:
    """What is left at its default stays as it is."""

    date: dt.date | None = None
    days: int = 0
    clock: dt.timedelta = dt.timedelta()  # carries into the date at midnight
    survey: str | None = None  # by name; a new name makes a new survey
    sets_role: bool = False
    role: Role | None = None
    scores: Scores = field(default_factory=dict)
    notes: str | None = None
    replaces_notes: bool = False  # otherwise they are added to what is there

    @property
    def redates(self) -> bool:
        return bool(self.date or self.days or self.clock)

    def phrases(self) -> Iterator[str]:
        if self.date:
            yield f"date {day_text(self.date)}"
        if self.days:
            yield f"{counted(abs(self.days), 'day')} {'later' if self.days > 0 else 'earlier'}"
        if self.clock:
            yield f"clock {abs(self.clock)} {'on' if self.clock > dt.timedelta() else 'back'}"
        if self.survey is not None:
            yield f"survey {tidy(self.survey)}"
        if self.sets_role:
            yield f"role {self.role.label if self.role else 'none'}"
        for zone, score in self.scores.items():
            yield f"{zone.label} {score}"
        if self.notes is not None:
            yield f"notes {'replaced by' if self.replaces_notes else 'added'} '{self.notes}'"


def mend_images(catalog: Catalog, curator: Person, ids: Collection[int], mend: Mend) -> Remarks:
    """A date, time or survey is the frame's, so the other whales in a frame are mended with it."""
    if not (what := ", ".join(mend.phrases())):
        raise InputError("Choose something to mend.")
    remarks = []
    with catalog.write(curator.name, "mend") as tx:
        require_curator(tx, curator)
        snapshot = catalog.snapshot(tx.connection)
        chosen = images_of(snapshot, ids)
        which = f"image {chosen[0].id}" if len(chosen) == 1 else counted(len(chosen), "image")
        tx.summary = f"Mended {which}: {what}"
        if mend.redates or mend.survey is not None:
            mates = {
                mate for image in chosen for mate in snapshot.roster.frame_mates.get(image.id, ())
            }
            framed = images_of(snapshot, {*ids, *mates})
            if more := len(framed) - len(chosen):
                sharing = counted(more, "other image shares", "other images share")
                remarks.append(f"{sharing} a photograph with these, and will keep in step.")
            remarks += _place(tx, snapshot, framed, mend)
        if mend.sets_role:
            _give_role(tx, [image for image in chosen if image.role is not mend.role], mend.role)
        _score(tx, snapshot, curator, chosen, mend.scores)
        if mend.notes is not None:
            remarks += _note(tx, chosen, mend.notes.strip(), mend.replaces_notes)
    return Remarks(remarks)


def _place(tx: Transaction, snapshot: Snapshot, images: Sequence[Image], mend: Mend) -> list[str]:
    mates = snapshot.roster.frame_mates
    moments = {}
    for image in images:
        # Each keeps its own time, but the frame's first timed image says when midnight passes.
        frame = [snapshot.images[mate] for mate in mates.get(image.id, [image.id])]
        timed = next((own for own in frame if own.time), image)
        moments[image.id] = _moment(timed, mend)[0], _moment(image, mend)[1]
    _set(tx, {i: {"date": day.isoformat(), "time": time} for i, (day, time) in moments.items()})
    names, remarks = {}, []
    for image in images:
        day, survey = moments[image.id][0], snapshot.roster.survey_names[image.survey]
        if mend.survey is not None:
            names[image.id] = mend.survey
        elif survey == str(image.date.year) != str(day.year):  # the year only stood in for a survey
            spanning = [s for s in snapshot.roster.surveys if s.first_day <= day <= s.last_day]
            names[image.id] = spanning[0].name if len(spanning) == 1 else str(day.year)
    if strays := sum(i.id not in names and moments[i.id][0].year != i.date.year for i in images):
        remarks.append(f"The year changes for {counted(strays, 'image')}, but not the survey.")
    if mend.clock and (untimed := sum(not image.time for image in images)):
        remarks.append(f"{counted(untimed, 'image has', 'images have')} no time of day to shift.")
    move_images(tx, snapshot, names)
    return remarks


def _moment(image: Image, mend: Mend) -> tuple[dt.date, str | None]:
    time = image.time
    try:
        day = (mend.date or image.date) + dt.timedelta(mend.days)
        if time and mend.clock:
            moment = dt.datetime.combine(day, dt.time.fromisoformat(time)) + mend.clock
            day, time = moment.date(), moment.time().isoformat()
    except OverflowError:
        raise InputError(f"That would put image {image.id} outside the calendar.") from None
    # A day's grace, for a survey on the other side of the date line.
    if day != image.date and not EARLIEST <= day <= dt.date.today() + dt.timedelta(1):
        raise InputError(
            f"That would date image {image.id} {day_text(day)}, which is before "
            f"{EARLIEST.year} or in the future."
        )
    return day, time


def _set(tx: Transaction, wanted: Mapping[int, Values]) -> None:
    """Every image is given the same columns, so that all go to the database as one statement."""
    c, names = tables.images.c, list(next(iter(wanted.values())))
    changes = []
    for number, *values in rows_among(tx.connection, select(c.id, *c[*names]), c.id, wanted):
        if (before := dict(zip(names, values, strict=True))) != wanted[number]:
            changes.append(Change(tables.images.name, {"id": number}, before, wanted[number]))
    tx.apply(changes)


def _give_role(tx: Transaction, images: Sequence[Image], role: Role | None) -> None:
    """A link between a cow and her young does not outlast the role of either."""
    c = tables.images.c
    young = rows_among(tx.connection, select(c.id), c.cow_image_id, [i.key for i in images])
    if unlinked := {row.id: {"cow_image_id": None} for row in young}:
        _set(tx, unlinked)
    if images:
        _set(tx, {i.id: {"role": role and role.value, "cow_image_id": None} for i in images})


def _score(
    tx: Transaction, snapshot: Snapshot, curator: Person, images: Sequence[Image], scores: Scores
) -> None:
    c = tables.scores.c
    for zone, score in scores.items():
        if zone not in snapshot.protocol.zones:
            raise InputError(f"This catalogue's protocol does not score the {zone.label}.")
        ids = [image.id for image in images if image.scores.get(zone) != score]
        new = {"quality": score.quality.value, "identifiability": score.identifiability.value}
        after = {**new, "scorer_id": curator.id}
        query = select(c.image_id, *c[*after]).where(c.zone == zone.value)
        rows = rows_among(tx.connection, query, c.image_id, ids)
        held = {number: dict(zip(after, values, strict=True)) for number, *values in rows}
        tx.apply(
            [
                Change(tables.scores.name, {"image_id": i, "zone": zone.value}, held.get(i), after)
                for i in sorted(ids, key=held.__contains__)
            ]
        )


def _note(tx: Transaction, images: Sequence[Image], text: str, replace: bool) -> list[str]:
    c = tables.images.c
    rows = rows_among(tx.connection, select(c.id, c.notes), c.id, [image.id for image in images])
    held = {row.id: row.notes for row in rows}
    kept = {number: None if replace else notes for number, notes in held.items()}
    _set(
        tx, {i: {"notes": "; ".join(filter(None, (old, text))) or None} for i, old in kept.items()}
    )
    lost = replace and sum(notes not in (None, text) for notes in held.values())
    return [f"The present notes of {counted(lost, 'image')} are replaced."] if lost else []
