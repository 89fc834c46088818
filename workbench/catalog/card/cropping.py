"""Crop a whale from a frame. A crop is two points on the original, which is never changed."""

import datetime as dt
import hashlib
import json
from collections.abc import Mapping

import numpy as np
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError

from catalog_schema.tables import images, photographs, rings, scales, surveys
from estimators.errors import InputError, counted
from workbench.catalog.card.measured_whale import Fit, fit_of
from workbench.catalog.card.pairs import unlink_young
from workbench.catalog.card.places import Place
from workbench.catalog.card.placing import PLACE_PARTS, placed
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest.batch import crop_columns, crop_in
from workbench.catalog.ingest.drafts import AUTOMATIC_KEY
from workbench.catalog.ingest.reconcile import survey_of
from workbench.catalog.ingest.waiting import AWAITS
from workbench.catalog.lengths.altitudes import put_scales
from workbench.catalog.lengths.measurements import load_repeats
from workbench.catalog.records import Person, folded
from workbench.catalog.store import store_picture, stored_path
from workbench.catalog.transaction import AnyRow, Transaction, Values
from workbench.vision.crop import Crop
from workbench.vision.pictures import Picture

_KEY = f"{AUTOMATIC_KEY}crop-"


def add_crop(
    catalog: Catalog,
    person: Person,
    picture: Picture,
    crop: Crop,
    place: Place,
    undated: dt.date | None = None,
    prefer: int | None = None,
) -> int:
    """Make an image of one whale, and give its id.

    An image that is still the whole frame takes the crop instead (`prefer`, of several), so that
    its whale is not counted twice, unless it was measured on another whale. The whales of one
    frame share its scale.
    """
    crop = _checked(crop, picture.path.name, picture.width, picture.height)
    store_picture(catalog, picture)
    with catalog.write(person.name, "crop") as tx:
        frame = tx.get(photographs, sha256=picture.sha256)
        mates = _images_in(tx, frame.id) if frame else []
        _require_new(crop, mates)
        for mate in mates:
            _place(tx, mate.id, place, revise=False)
        if image := _taker(tx, mates, crop, prefer):
            _move(tx, image, crop)
            return image
        scale = next(filter(None, (tx.get(scales, image_id=mate.id) for mate in mates)), None)
        if mates:
            values = _like(tx.require(images, scale.image_id if scale else mates[0].id))
        else:
            values = _when(catalog, tx, picture, undated)
            values |= placed(values, place)
        if frame is None:
            _require_not_awaited(tx, picture.path.name, values["date"])
        values |= crop_columns(crop)
        values["photograph_id"] = frame.id if frame else _add_photograph(tx, picture)
        key = _KEY + hashlib.sha256(repr((picture.sha256, crop)).encode()).hexdigest()[:12]
        while tx.get(images, key=key):  # its first bearer's points have since been moved
            key += "x"
        image = tx.insert(images, **values, key=key, name_linked=True, digest="")
        if scale:
            put_scales(tx, {image: scale._asdict() | {"image_id": image}})
        tx.summary = f"Cropped image {image} from {frame.file_name if frame else picture.path.name}"
    return image


def recrop(catalog: Catalog, person: Person, image: int, crop: Crop) -> int:
    """Move an image's points. Says how many of its rings fell outside, and were removed."""
    with catalog.write(person.name, "crop") as tx:
        _require_same_whale(tx, image, crop)
        return _move(tx, image, crop)


def remove_crop(catalog: Catalog, person: Person, image: int) -> None:
    """An image that was made by cropping goes; an imported one becomes its whole frame again."""
    try:
        with catalog.write(person.name, "remove crop") as tx:
            row = tx.require(images, image)
            if not row.key.startswith(_KEY):
                _move(tx, image, None)
                return
            unlink_young(tx, row.key)
            tx.delete(scales, image_id=image)
            tx.delete(images, id=image)
            if not _images_in(tx, row.photograph_id):
                tx.delete(photographs, id=row.photograph_id)
            tx.summary = f"Removed the cropped image {image}"
    except IntegrityError:
        raise InputError(
            f"Image {image} has been measured, scored or matched, so it stays. "
            "You can still move its points."
        ) from None


def place_images(catalog: Catalog, person: Person, places: Mapping[int, Place]) -> int:
    """Give images their positions and altitudes, and say how many changed."""
    with catalog.write(person.name, "place") as tx:
        for image, place in places.items():
            _place(tx, image, place, revise=True)
        tx.summary = f"Set the position or altitude of {counted(len(tx.changes), 'image')}"
    return len(tx.changes)


def _taker(tx: Transaction, mates: list[AnyRow], crop: Crop, prefer: int | None) -> int | None:
    """The image, still its whole frame, whose whale this is."""
    whole = [row.id for row in mates if crop_in(row._asdict()) is None]
    whole.sort(key=lambda image: image != prefer)
    repeats = load_repeats(tx.connection, whole)
    first = {fit_of(crop, repeats.get(image)): image for image in reversed(whole)}
    if taker := first.get(Fit.SAME) or first.get(Fit.UNMEASURED):
        return int(taker)
    if Fit.DOUBTFUL in first:
        raise InputError(
            f"Image {first[Fit.DOUBTFUL]} of this frame has a measurement that does not fit this "
            "whale. Crop the measured whale first. If this is that whale, measure it again from "
            "Browse, and then crop it."
        )
    return None


def _require_same_whale(tx: Transaction, image: int, crop: Crop) -> None:
    """A crop that is already astray may move, so that it can be put right one end at a time."""
    old = crop_in(tx.require(images, image)._asdict())
    repeats = load_repeats(tx.connection, [image]).get(image)
    if fit_of(crop, repeats) is Fit.OTHER and not (old and fit_of(old, repeats) is Fit.OTHER):
        raise InputError(
            f"Image {image} was measured between other points, so this would give its length to "
            "another whale. Crop that whale separately, or have this image measured afresh."
        )


def _place(tx: Transaction, image: int, place: Place, revise: bool) -> None:
    if values := placed(tx.require(images, image)._asdict(), place, revise):
        tx.put(images, {"id": image}, **values)


def _when(catalog: Catalog, tx: Transaction, picture: Picture, undated: dt.date | None) -> Values:
    taken = picture.exposure.taken
    if (day := taken.date() if taken else undated) is None:
        raise InputError(f"{picture.path.name} has no date in its EXIF, and none was given.")
    name = survey_of(catalog.snapshot(tx.connection), day)
    survey = tx.get(surveys, folded=folded(name))
    return {
        "date": day.isoformat(),
        "time": str(taken.time()) if taken else None,
        "survey_id": survey.id if survey else tx.insert(surveys, name=name, folded=folded(name)),
        "extra": "{}",
    }


def _like(mate: AnyRow) -> Values:
    """The whales of one frame share its time, survey and place, corrections included."""
    shared = ("date", "time", "survey_id", "latitude", "longitude", "altitude_m")
    sources = {k: v for k, v in json.loads(mate.extra).items() if k in PLACE_PARTS}
    return {column: mate._mapping[column] for column in shared} | {"extra": json.dumps(sources)}


def _add_photograph(tx: Transaction, picture: Picture) -> int:
    names = {"path": stored_path(picture), "file_name": picture.path.name}
    size = {"width": picture.width, "height": picture.height}
    return tx.insert(photographs, sha256=picture.sha256, **names, **size)


def _images_in(tx: Transaction, photograph: int) -> list[AnyRow]:
    own = select(images).where(images.c.photograph_id == photograph).order_by(images.c.id)
    return list(tx.connection.execute(own))


def _checked(crop: Crop, name: str, width: int, height: int) -> Crop:
    if fault := crop.rounded().fault(width, height):
        raise InputError(f"{name} was not cropped: {fault}.")
    return crop.rounded()


def _require_not_awaited(tx: Transaction, name: str, date: str) -> None:
    """A new image beside the record that was measured on this frame would count its whale twice."""
    c = images.c
    blind = select(c.id, c.extra).where(c.photograph_id.is_(None), c.date == date)
    for number, extra in tx.connection.execute(blind):
        if folded(json.loads(extra).get(AWAITS, "")) == folded(name):
            raise InputError(
                f"Image {number} was measured on {name} and waits for it. Bring this frame in on "
                "the Import screen, which gives it to that image, and then crop it."
            )


def _require_new(crop: Crop, mates: list[AnyRow]) -> None:
    if twin := next((row for row in mates if crop_in(row._asdict()) == crop), None):
        raise InputError(f"That whale is already cropped, as image {twin.id}.")


def _move(tx: Transaction, image: int, crop: Crop | None) -> int:
    """Rings are fractions of the image, so each is carried through the frame to the same skin."""
    row = tx.require(images, image)
    if row.photograph_id is None:
        raise InputError(f"Image {image} is a record with no picture, so it cannot be cropped.")
    frame, old = tx.require(photographs, row.photograph_id), crop_in(row._asdict())
    if crop:
        crop = _checked(crop, frame.file_name, frame.width, frame.height)
        _require_new(crop, [mate for mate in _images_in(tx, frame.id) if mate.id != image])
    if crop == old:
        return 0
    whole = (frame.width, frame.height)
    was, now = (c.size if c else whole for c in (old, crop))
    out, back = (c.to_original() if c else np.eye(2, 3) for c in (old, crop))
    lost = 0
    for ring in tx.connection.execute(select(rings).where(rings.c.image_id == image)).all():
        point = out @ (ring.x * was[0], ring.y * was[1], 1)
        x, y = (np.linalg.solve(back[:, :2], point - back[:, 2]) / now).tolist()
        if 0 <= x <= 1 and 0 <= y <= 1:
            tx.put(rings, {"id": ring.id}, x=x, y=y, radius=ring.radius * max(was) / max(now))
        else:
            tx.delete(rings, id=ring.id)
            lost += 1
    tx.put(images, {"id": image}, **crop_columns(crop))
    tx.summary = f"{'Changed' if crop else 'Removed'} the crop of image {image}"
    return lost
