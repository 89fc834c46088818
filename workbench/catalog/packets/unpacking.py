"""Open a packet as a small catalogue of its own, in which the ordinary screens work."""

import hashlib
import secrets
import shutil
import zipfile
from pathlib import Path

import platformdirs

from catalog_schema import tables
from estimators.errors import InputError
from workbench.catalog.gate import Catalog, is_catalog
from workbench.catalog.packets import archive
from workbench.catalog.packets.format import Manifest, SentImage, scores_of
from workbench.catalog.packets.strict import FaultError
from workbench.catalog.protocol import parse_protocol
from workbench.catalog.records import folded, tidy
from workbench.catalog.scoring import score_rows
from workbench.catalog.transaction import Change, Transaction, Values
from workbench.files import read_bytes
from workbench.progress import Progress, silent, tracked
from workbench.vision.crop import MARGIN, SHORTEST

COPY = "packet copy"  # a setting that tells this unpacking from any other of the same packet


def packets_folder() -> Path:
    return platformdirs.user_data_path("Bowhead Workbench", appauthor=False) / "Packets"


def is_packet(path: Path) -> bool:
    """A packet's file, or the folder that it was unpacked to."""
    return path.suffix.lower() == archive.PACKET_SUFFIX or (path / archive.MANIFEST).is_file()


def manifest_of(folder: Path) -> Manifest:
    try:
        return archive.decode_manifest(read_bytes(folder / archive.MANIFEST))
    except FaultError as fault:
        raise InputError(f"The packet in {folder} cannot be used: {fault}.") from None


def unpack(path: Path, within: Path | None = None, progress: Progress = silent) -> Path:
    """The packet's folder. One that is there already keeps its work, and regains lost pictures."""
    if path.is_dir() and is_packet(path):
        return path
    with archive.opened(path) as packed:
        if archive.ANSWERS in packed.NameToInfo:
            raise FaultError("it holds answers, which a curator takes in to their catalogue")
        manifest = archive.decode_manifest(data := archive.member(packed, archive.MANIFEST))
        # Named by its contents, so that no other packet can lay claim to this one's work.
        name = f"{manifest.kind}-{hashlib.sha256(data).hexdigest()[:24]}"
        folder = (within or packets_folder()) / name
        building = folder.with_name(f".{secrets.token_hex(4)}")
        try:
            if is_catalog(folder):
                _copy_pictures(packed, manifest, folder, progress)
                return folder
            protocol, person = parse_protocol(manifest.protocol), manifest.person
            with Catalog.create(building, protocol, person, manifest.code) as catalog:
                _copy_pictures(packed, manifest, building, progress)
                with catalog.write(person, "packet", "Opened the packet", undoable=False) as tx:
                    _fill(tx, manifest)
            (building / archive.MANIFEST).write_bytes(data)
            building.rename(folder)
        except OSError as error:
            raise InputError(f"{path.name} cannot be unpacked: {error.strerror}.") from error
        finally:
            shutil.rmtree(building, ignore_errors=True)
    return folder


def _copy_pictures(
    packed: zipfile.ZipFile, manifest: Manifest, folder: Path, progress: Progress
) -> None:
    (folder / "pictures").mkdir(exist_ok=True)
    for image in tracked(manifest.images, len(manifest.images), "Unpacking pictures", progress):
        if not (target := folder / archive.picture_name(image.picture)).is_file():
            target.with_suffix(".part").write_bytes(archive.picture(packed, image))
            target.with_suffix(".part").replace(target)


def _fill(tx: Transaction, manifest: Manifest) -> None:
    name = tidy(manifest.person)
    person = tx.insert(tables.people, name=name, folded=folded(name), curator=False)
    tx.insert(tables.settings, key=COPY, value=secrets.token_hex(16))
    if manifest.simulated:
        tx.insert(tables.settings, key="simulated", value="true")
    names = {folded(image.survey): image.survey for image in manifest.images}
    rows: list[Values] = [{"name": own, "folded": key} for key, own in names.items()]
    surveys = dict(zip(names, tx.insert_all(tables.surveys, rows), strict=True))
    pictured = {image.picture: image for image in manifest.images}
    rows = [_photograph(image) for image in pictured.values()]
    frames = dict(zip(pictured, tx.insert_all(tables.photographs, rows), strict=True))
    blank = dict.fromkeys(tables.images.c.keys()[1:])
    for image in manifest.images:
        links = {"photograph_id": frames[image.picture], "survey_id": surveys[folded(image.survey)]}
        tx.apply([Change("images", {"id": image.id}, None, blank | links | _image(image))])
    scores = [row for i in manifest.images for row in score_rows(i.id, scores_of(i.scores))]
    tx.insert_all(tables.scores, scores)
    rows = [{"zone": e.zone, "grade": e.grade, "image_id": e.image} for e in manifest.examples]
    tx.insert_all(tables.examples, rows)
    for match in manifest.matches:
        pair = {"image_id": match.image, "other_image_id": match.other_image}
        # Who really proposed it is not sent.
        values = {"phase": match.phase.value, **pair, "proposer_id": person}
        tx.apply([Change("matches", {"id": match.id}, None, values)])


def _photograph(image: SentImage) -> Values:
    return {
        "sha256": image.picture,
        "path": archive.picture_name(image.picture),
        "file_name": "Photograph",  # several images may share it
        "width": image.width,
        "height": image.height,
    }


def _image(image: SentImage) -> Values:
    values = {
        **{"key": str(image.id), "date": image.date, "time": image.time},
        "role": image.role and image.role.value,
        "given_name": image.whale and f"Whale {image.whale}",
        **{"name_linked": True, "extra": "{}", "digest": ""},
    }
    length = image.height / (1 + 2 * MARGIN)
    if not image.upright or length < SHORTEST:
        return values
    # The crop that is the whole picture, so that the zones fall where they did.
    across = {"rostrum_x": image.width / 2, "notch_x": image.width / 2}
    return values | across | {"rostrum_y": MARGIN * length, "notch_y": (1 + MARGIN) * length}
