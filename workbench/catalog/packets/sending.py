"""Make a packet, list those that are out, and take their work back."""

import hashlib
import io
import json
import secrets
import shutil
import tempfile
import weakref
import zipfile
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from threading import Lock

from sqlalchemy import case, func, select

from catalog_schema.tables import packet_items, packets, people
from estimators.errors import InputError, counted
from workbench.catalog import claims
from workbench.catalog.gate import Catalog
from workbench.catalog.packets import archive, choosing
from workbench.catalog.packets.format import (
    LONGEST_SIDE,
    MOST_IMAGES,
    MOST_ITEMS,
    MOST_PAIRS,
    Kind,
    Manifest,
    SentImage,
    score_texts,
)
from workbench.catalog.packets.strict import FaultError
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, Person
from workbench.catalog.search_plan import Cell, SearchPlan
from workbench.catalog.snapshot import Snapshot
from workbench.files import replacing
from workbench.progress import Progress, in_parallel, silent


class Draft:
    """A packet in a temporary file, so that its size is known. Nothing is reserved yet."""

    manifest: Manifest
    size: int

    def __init__(self, person: Person, choice: choosing.Choice) -> None:
        self.person, self.choice = person, choice
        self.file = Path(tempfile.mkdtemp(prefix="bowhead-"), "packet")
        self.discard = weakref.finalize(self, shutil.rmtree, self.file.parent, ignore_errors=True)

    @property
    def description(self) -> str:
        m = self.manifest
        work = f"of {counted(m.pairs, 'pair')} in all" if m.pairs else f"to {m.kind}"
        return (
            f"{m.kind.counted(len(m.items))} {work} for {m.person}, with "
            f"{counted(len(m.images), 'picture')}: {archive.size_text(self.size)}."
        )


@dataclass(frozen=True)
class Sent:
    id: int
    person: str
    kind: Kind
    at: datetime
    items: int
    returned: int
    reserves: bool

    @property
    def state(self) -> str:
        return "returned" if self.returned == self.items else ("taken back", "out")[self.reserves]


def picture_mark(catalog: Catalog, image: Image) -> list[str]:
    """Short marks of its photograph and its crop, to tell later whether either has changed."""
    frame, _, crop = (source.key if (source := catalog.source_of(image)) else "").partition("-")
    return [frame[:12], crop]


def draft_packet(
    catalog: Catalog,
    person: Person,
    kind: Kind,
    most: int,
    cell: Cell | None = None,
    progress: Progress = silent,
) -> Draft:
    """Without a `cell`, searches come from the first that has any for this person."""
    if not 1 <= most <= MOST_ITEMS:
        raise InputError(f"A packet holds from 1 to {kind.counted(MOST_ITEMS)}.")
    snapshot = catalog.snapshot()
    if (person := snapshot.people.get(person.id, person)).retired:
        raise InputError(f"{person.name} is retired. Bring them back first.")
    if kind is Kind.MATCH:
        plan = SearchPlan(snapshot)
        choose = partial(choosing.choose_searches, catalog, plan, person, most, progress=progress)
        choices = map(choose, [cell] if cell else choosing.open_cells(plan))
    else:
        plain = choosing.choose_reviews if kind is Kind.REVIEW else choosing.choose_scoring
        choices = map(partial(plain, catalog, snapshot, person), [most])
    if (choice := next((own for own in choices if own.items), None)) is None:
        raise InputError(
            f"There is nothing for {person.name} to {kind} that is not done, claimed by someone "
            "else or already out in a packet."
        )
    pairs = sum(len(search.candidates) for search in choice.searches)
    if len(choice.images) > MOST_IMAGES or pairs > MOST_PAIRS:
        raise InputError(
            f"A packet holds at most {MOST_IMAGES:,} pictures and {MOST_PAIRS:,} pairs. Send fewer."
        )
    draft = Draft(person, choice)
    try:
        _pack(catalog, snapshot, kind, draft, progress)
    except FaultError as fault:
        raise InputError(f"No packet can be made, because {fault}.") from None
    except OSError as error:
        raise InputError(f"No packet can be made: {error.strerror}.") from error
    return draft


def _pack(catalog: Catalog, now: Snapshot, kind: Kind, draft: Draft, progress: Progress) -> None:
    choice, lock = draft.choice, Lock()

    def add(number: int) -> SentImage:
        image = choice.images[number]
        source = catalog.source_of(image)
        assert source
        pixels, stream = source.load(), io.BytesIO()
        pixels.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        pixels.info.clear()  # the camera's record could date a blind repeat
        pixels.save(stream, "JPEG", quality=92, subsampling=0)
        sha256 = hashlib.sha256(data := stream.getvalue()).hexdigest()
        with lock:
            if (name := archive.picture_name(sha256)) not in packed.NameToInfo:
                packed.writestr(name, data)
            room = archive.MOST_BYTES - 2 * archive.MOST_JSON_BYTES - draft.file.stat().st_size
        if room < 0 or len(data) > archive.MOST_PICTURE_BYTES:
            raise FaultError("its pictures would be over the limit of size; send fewer")
        return SentImage(
            number,
            image.whale if kind is Kind.REVIEW else None,
            "Packet" if choice.blind else now.roster.survey_names[image.survey],
            *(image.date.isoformat(), image.time, image.role, score_texts(image.scores)),
            *(sha256, pixels.width, pixels.height, image.crop is not None),
        )

    with zipfile.ZipFile(draft.file, "w") as packed:
        draft.manifest = Manifest(
            token=secrets.token_hex(16),
            kind=kind,
            person=draft.person.name,
            catalogue=catalog.folder.name,
            code=now.settings["code"],
            simulated=now.simulated,
            protocol=now.protocol.text,
            images=in_parallel(add, sorted(choice.images), "Packing pictures", progress),
            matches=choice.matches,
            to_score=choice.to_score,
            blind=choice.blind,
            examples=choice.examples,
            phase=choice.phase,
            subjects=list(choice.subjects.values()),
            searches=choice.searches,
        )
        packed.writestr(archive.MANIFEST, archive.encoded(draft.manifest), zipfile.ZIP_DEFLATED)
    with zipfile.ZipFile(draft.file) as packed:  # never send what could not be opened
        archive.decode_manifest(archive.member(packed, archive.MANIFEST))
    draft.size = draft.file.stat().st_size


def send(catalog: Catalog, curator: Person, draft: Draft, path: Path) -> int:
    """Write the file and reserve its work. It cannot be undone, since the file may have left."""
    catalog.require_not_own_file(path)
    manifest, choice = draft.manifest, draft.choice
    marks = {image.id: picture_mark(catalog, image) for image in choice.images.values()}
    protocol = hashlib.sha256(manifest.protocol.encode()).hexdigest()
    with replacing(path) as unfinished:
        shutil.copyfile(draft.file, unfinished)
        with catalog.write(curator.name, "packet", undoable=False) as tx:
            require_curator(tx, curator)
            if choice.items.keys() & choosing.unavailable(tx.connection, draft.person, choice.work):
                raise InputError("Some of this work has just been taken. Make the packet again.")
            number = tx.insert(
                packets,
                person_id=draft.person.id,
                token=manifest.token,
                kind=manifest.kind.value,
                at=datetime.now(UTC).isoformat(timespec="seconds"),
                terms=json.dumps({**choice.terms, "pictures": marks, "protocol": protocol}),
                reserves=True,
            )
            rows = [
                {"item": item, "work": claims.work_name(choice.work, item), "sent": json.dumps(own)}
                for item, own in choice.items.items()
            ]
            tx.insert_all(packet_items, [{**r, "packet_id": number, "done": False} for r in rows])
            what = manifest.kind.counted(len(rows))
            tx.summary = f"Sent {manifest.person} packet {number}, of {what}"
    draft.discard()
    return number


def sent_packets(catalog: Catalog) -> list[Sent]:
    """Newest first."""
    p, done = packets.c, func.sum(case((packet_items.c.done, 1), else_=0))
    own = (p.id, people.c.name, p.kind, p.at, p.reserves)
    query = select(*own, func.count(), done).select_from(packets.join(people).join(packet_items))
    with catalog.read() as connection:
        rows = connection.execute(query.group_by(*own).order_by(p.id.desc())).all()
    return [
        Sent(number, name, Kind(kind), datetime.fromisoformat(at), items, returned, reserves)
        for number, name, kind, at, reserves, items, returned in rows
    ]


def take_back(catalog: Catalog, curator: Person, packet: int) -> str:
    """Offer its unreturned work to others again. Late answers are still taken where they fit."""
    with catalog.write(curator.name, "packet", f"Took back the work of packet {packet}") as tx:
        require_curator(tx, curator)
        if tx.get(packets, id=packet) is None:
            raise InputError(f"This catalogue has no packet {packet}.")
        tx.put(packets, {"id": packet}, reserves=False)
    return f"What is left of packet {packet} is offered to others again."
