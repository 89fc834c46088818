"""Store a measurement, and move its points later."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime

from catalog_schema.tables import images, measurements, photographs
from estimators.errors import InputError
from estimators.lengths.grades import FLATNESS, Grade, Lab
from estimators.lengths.repeats import RULES, Standing, may_repeat
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.measurements import LENGTH, Measurement, Repeats, load_repeats
from workbench.catalog.lengths.tracing import Points, pixels_of
from workbench.catalog.lengths.turns import Turn, turn_for
from workbench.catalog.people import require_curator
from workbench.catalog.records import Person
from workbench.catalog.transaction import Transaction, Values

MEASURE, MOVE = "measure", "move points"  # in the log


@dataclass(frozen=True)
class Answer:
    """With no points, it says that the whale cannot be measured."""

    points: Points
    grl: int | None = None
    flatness: int | None = None

    def lack(self, lab: Lab) -> str | None:
        """What is still to be given before these points can be stored."""
        if self.grl is None:
            return "Give the measurement a grade first, with a number key."
        if lab is Lab.NMML and self.flatness not in FLATNESS:
            return "NMML's rules also ask how flat the whale lies. Give its flatness."
        return None


def measure_image(catalog: Catalog, by: Person, image: int, turn: Turn, answer: Answer) -> Repeats:
    """`turn` is the one that the person was given when they began."""
    with catalog.write(by.name, MEASURE) as tx:
        values = _values(tx, image, turn.lab, answer)
        _require_turn(tx, by, _repeats(tx, image), turn)
        now = datetime.now(UTC).isoformat(timespec="seconds")
        tx.insert(
            measurements, image_id=image, round=turn.round, measurer_id=by.id, at=now, **values
        )
        after = _repeats(tx, image)
        assert after
        # Anyone can read the log, so it holds the outcome but no span.
        tx.summary = (
            f"Measured image {image}{' afresh' * turn.afresh}, round {turn.round}: "
            f"{after.standing.value}"
            if answer.points
            else f"Found that image {image} cannot be measured"
        )
    return after


def why_fixed(person: Person, repeats: Repeats, own: Measurement) -> str | None:
    """Why this person may not move a measurement's points.

    Only an agreed round can be changed, so a move can break agreement but never make it.
    """
    if own not in repeats.latest:
        return "The image has been measured again since."
    if repeats.blind:
        return "Points stay hidden until the round is complete."
    if not own.points:
        return "This measurement has no points to move."
    if repeats.standing is not Standing.AGREED:
        return "Repeats that disagree cannot be moved into agreement. They are measured again."
    if own.measurer != person.id and not person.curator:
        return "Only its measurer or a curator can move these points."
    return None


def move_points(catalog: Catalog, by: Person, seen: Measurement, answer: Answer) -> Repeats:
    """`seen` is the measurement as it was shown."""
    with catalog.write(by.name, MOVE) as tx:
        repeats = _repeats(tx, seen.image)
        if repeats is None or seen not in repeats.all:
            raise InputError("Someone has just changed this measurement. Nothing was moved.")
        if why := why_fixed(by, repeats, seen):
            raise InputError(why)
        if seen.measurer != by.id:
            require_curator(tx, by)
        if not answer.points:
            raise InputError("No point is left. A curator can have the image measured afresh.")
        tx.put(measurements, {"id": seen.id}, **_values(tx, seen.image, repeats.lab, answer))
        after = _repeats(tx, seen.image)
        assert after
        (now,) = (own for own in after.all if own.id == seen.id)
        was, new = (own.pixels.get(LENGTH, 0) for own in (seen, now))
        change = f" (length {new / was - 1:+.2%})" if was and new != was else ""
        tx.summary = f"Changed a measurement of image {seen.image}{change}: {after.standing.value}"
    return after


def _repeats(tx: Transaction, image: int) -> Repeats | None:
    return load_repeats(tx.connection, [image]).get(image)


def _require_turn(tx: Transaction, by: Person, repeats: Repeats | None, turn: Turn) -> None:
    """Whoever finishes just after another was as blind, so they join the round if they may."""
    due = turn_for(by, repeats, turn.lab)
    if due and (due.round, due.lab) == (turn.round, turn.lab):
        return
    if repeats is not None:
        number, earlier = repeats.latest[0].round, [own.measurer for own in repeats.latest]
        if turn.afresh and turn.round == number + 1:
            require_curator(tx, by)
            return
        if (number, repeats.lab) == (turn.round, turn.lab) and not RULES[turn.lab].one_person:
            if may_repeat(by.id, earlier, turn.lab):
                return
            raise InputError("You have measured this image. Its repeat is for someone else.")
    raise InputError(
        "This measurement was not stored, because the image's round was begun, finished or undone "
        "while you worked."
    )


def _values(tx: Transaction, image: int, lab: Lab, answer: Answer) -> Values:
    if (frame := tx.require(images, image).photograph_id) is None:
        raise InputError(f"Image {image} has no picture to measure.")
    if not answer.points:
        return {"lab": lab.value, "pixels": "{}"}
    size = tx.require(photographs, frame)
    points = {
        part: [(round(x, 2), round(y, 2)) for x, y in own] for part, own in answer.points.items()
    }
    pixels = pixels_of(points, size.width, size.height)
    if lack := answer.lack(lab):
        raise InputError(lack)
    return {
        "lab": lab.value,
        "grade": Grade(lab, answer.grl or 0).grl,
        "flatness": answer.flatness if lab is Lab.NMML else None,
        "points": json.dumps(points),
        "pixels": json.dumps(pixels),
    }
