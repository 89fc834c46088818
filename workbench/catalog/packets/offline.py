"""Work in an unpacked packet: what is left, and the answers so far."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError, counted
from workbench.catalog.gate import Catalog
from workbench.catalog.matching import Search
from workbench.catalog.packets import archive
from workbench.catalog.packets.format import (
    Answers,
    DrawnRing,
    Found,
    Kind,
    Manifest,
    ReviewAnswer,
    ScoreAnswer,
    SearchAnswer,
    SentSearch,
    score_texts,
)
from workbench.catalog.packets.unpacking import COPY
from workbench.catalog.records import decode_ids
from workbench.catalog.search_plan import Cell, Subject
from workbench.catalog.snapshot import Snapshot
from workbench.files import write_text

_WRITTEN = "answered.txt"  # the revision at which the answers were last written


@dataclass(frozen=True)
class Standing:
    kind: Kind
    items: int
    left: int
    pairs: int
    pairs_left: int
    unsent: bool  # something has been done since the answers were last written

    @property
    def text(self) -> str:
        pairs = f" ({counted(self.pairs_left, 'pair')})" * bool(self.pairs_left)
        if not self.left:
            return "All done."
        return f"{self.left:,} of {self.kind.counted(self.items)} left{pairs}."


def standing(catalog: Catalog, manifest: Manifest) -> Standing:
    now = catalog.snapshot()
    pairs = [len(own.candidates) - _viewed(now, own) for own in manifest.searches]
    left = (
        sum(not now.matches[match.id].reviewers for match in manifest.matches)
        + sum(not now.is_scored(now.images[image]) for image in manifest.to_score)
        + sum(map(bool, pairs))
    )
    try:
        unsent = (catalog.folder / _WRITTEN).read_bytes() != str(now.revision).encode()
    except OSError:
        unsent = left < len(manifest.items) or sum(pairs) < manifest.pairs
    return Standing(manifest.kind, len(manifest.items), left, manifest.pairs, sum(pairs), unsent)


def next_sent_search(
    now: Snapshot, manifest: Manifest, skipping: Collection[int] = (), without: Collection[int] = ()
) -> Search | None:
    """One that was begun, else the first that is left. Those in `skipping` come last."""
    left = (s for s in manifest.searches if _viewed(now, s) < len(s.candidates))
    sent = min(
        (own for own in left if own.query not in without),
        key=lambda own: (own.query in skipping, not _viewed(now, own)),
        default=None,
    )
    if sent is None or manifest.phase is None:
        return None
    subjects: dict[int, Subject] = {
        own[0]: [now.images[image] for image in own] for own in manifest.subjects
    }
    query = subjects[sent.query]
    cell = Cell(manifest.phase, query[0].survey, now.images[sent.candidates[0]].survey)
    return Search(cell, query, sent.candidates, subjects, _viewed(now, sent), sent.ranked)


def write_answers(catalog: Catalog, manifest: Manifest, path: Path) -> str:
    catalog.require_not_own_file(path)
    if path.suffix.lower() == archive.PACKET_SUFFIX or path.name == archive.MANIFEST:
        raise InputError(f"The answers need a file of their own, ending {archive.ANSWERS_SUFFIX}.")
    m, r = tables.matches.c, tables.rings.c
    with catalog.read() as connection:
        now = catalog.snapshot(connection)
        given = connection.execute(select(tables.reviews)).all()  # nobody else's are here
        drawn = select(m.image_id, m.other_image_id, r.image_id, r.x, r.y, r.radius)
        rings: dict[tuple[int, int], list[DrawnRing]] = {}
        for query, candidate, *ring in connection.execute(drawn.join(tables.rings).order_by(r.id)):
            rings.setdefault((query, candidate), []).append(DrawnRing(*ring))
    roles = {image.id: image.role for image in manifest.images}
    answers = Answers(
        manifest.token,
        manifest.code,
        datetime.now(UTC).isoformat(timespec="microseconds"),
        [ReviewAnswer(row.match_id, row.confidence, _stamp(now, row.id)) for row in given],
        [
            ScoreAnswer(image.id, score_texts(image.scores), image.role)
            for image in (now.images[number] for number in manifest.to_score)
            if image.scores or image.role != roles[image.id]
        ],
        [
            SearchAnswer(
                own.image,
                own.viewed,
                [Found(same, rings.get((own.image, same), [])) for same in decode_ids(own.found)],
            )
            for own in now.searches
        ],
    )
    if not (count := len(answers.of(manifest.kind))):
        raise InputError("Nothing has been answered yet, so no file was written.")
    archive.write_answers(answers, path)
    write_text(catalog.folder / _WRITTEN, str(now.revision))
    return (
        f"Wrote the answers for {manifest.kind.counted(count)} to {path}. Send it to the curator."
    )


def _stamp(now: Snapshot, review: int) -> str:
    return hashlib.sha256(f"{now.settings[COPY]} {review}".encode()).hexdigest()[:32]


def _viewed(now: Snapshot, sent: SentSearch) -> int:
    return max((own.viewed for own in now.searches.of_image.get(sent.query, ())), default=0)
