"""The log, and undo. Undoing writes a new entry that reverses an old one; nothing is erased."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, exists, func, select
from sqlalchemy.exc import IntegrityError

from catalog_schema import tables
from catalog_schema.tables import log, log_changes
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.people import names_of
from workbench.catalog.records import MatchState, Phase, decode_ids
from workbench.catalog.review import state_of
from workbench.catalog.transaction import AnyRow, Change, StaleRowError, Transaction

_UNDO, _REDO = "undo", "redo"
_ONLY_ITS_REVIEWER = "Only its reviewer can take back a review. Send the match back instead."
_reverser = log.alias()
_STANDING = ~exists(_reverser.c.id).where(_reverser.c.reverts == log.c.id)
# Never `changes`, which holds the reviewers' confidences.
_ENTRIES = select(
    *(column for column in log.c if column.name != "changes"), _STANDING.label("stands")
)


@dataclass(frozen=True)
class Work:
    """The image that was scored, the match that was reviewed, or the search that was answered."""

    scored: int | None = None
    reviewed: int | None = None
    search: tuple[Phase, int, int] | None = None  # with its query and its first candidate


@dataclass(frozen=True)
class Entry:
    """`work` is filled in once the entry has been reversed, so that a screen can show it again."""

    id: int
    at: datetime
    actor: str
    action: str
    summary: str
    can_undo: bool
    work: Work = field(default_factory=Work)


def entries(catalog: Catalog, containing: str = "", limit: int = 500) -> list[Entry]:
    """The latest entries whose summary or actor contains the text, newest first."""
    text = (log.c.actor + " " + log.c.summary).icontains(containing, autoescape=True)
    with catalog.read() as connection:
        rows = connection.execute(_ENTRIES.where(text).order_by(log.c.id.desc()).limit(limit))
        return [_entry(row) for row in rows]


def next_to_undo(catalog: Catalog, actor: str) -> Entry:
    """This person's latest action that still stands."""
    with catalog.read() as connection:
        entry = _latest(connection, actor, log.c.action != _UNDO)
    if entry is None:
        raise InputError(f"{actor} has done nothing that can be undone.")
    return entry


def undo(catalog: Catalog, actor: str) -> Entry:
    """Reverse that action, and say what it was."""
    return revert(catalog, actor, next_to_undo(catalog, actor).id)


def redo(catalog: Catalog, actor: str) -> Entry:
    """Reverse this person's latest undo, unless they have done something new since."""
    own_work = (log.c.actor == actor) & log.c.reverts.is_(None) & log.c.undoable
    with catalog.read() as connection:
        since = connection.execute(select(func.max(log.c.id)).where(own_work)).scalar() or 0
        entry = _latest(connection, actor, (log.c.action == _UNDO) & (log.c.id > since))
    if entry is None:
        raise InputError("There is nothing to redo.")
    return revert(catalog, actor, entry.id)


def revert(catalog: Catalog, actor: str, entry_id: int) -> Entry:
    """Reverse one entry, unless later work rests on it. The summary returned is the action's."""
    with catalog.read() as connection:
        row = connection.execute(_ENTRIES.where(log.c.id == entry_id)).first()
    if row is None or not _entry(row).can_undo:
        raise InputError(f"Entry {entry_id} of the log cannot be undone, or already has been.")
    what = row.summary.partition(": ")[2] if row.reverts else row.summary
    action, verb = (_REDO, "Redid") if row.action == _UNDO else (_UNDO, "Undid")
    try:
        with catalog.write(actor, action, f"{verb}: {what}", reverts=entry_id) as tx:
            stored = select(log_changes.c.changes).where(log_changes.c.id == entry_id)
            if (text := tx.connection.scalar(stored)) is None:
                raise InputError(_ONLY_ITS_REVIEWER)
            changes = json.loads(text)
            inverse = [Change(table, key, after, before) for table, key, before, after in changes]
            _guard_reviews(tx, inverse, own=row.actor in names_of(tx.connection, actor))
            work = _work_of(tx, inverse[:1])
            tx.apply(inverse[::-1])
    except (StaleRowError, IntegrityError):
        cause = "later work rests on it" + ", or the server does not let you" * catalog.is_team
        raise InputError(
            f"'{what}' cannot be reversed, because {cause}. Nothing was changed."
        ) from None
    return Entry(row.id, datetime.fromisoformat(row.at), row.actor, row.action, what, False, work)


def _work_of(tx: Transaction, changes: list[Change]) -> Work:
    for table, key, before, after in changes:
        values = {**(before or {}), **(after or {}), **key}
        if table in (tables.scores.name, tables.second_scores.name):
            return Work(scored=values["image_id"])
        if table == tables.reviews.name:
            return Work(reviewed=values["match_id"])
        if table == tables.searches.name:
            row = tx.get(tables.searches, **key)
            if "candidates" in (values := (row._asdict() if row else {}) | values):
                first = decode_ids(values["candidates"])[0]
                return Work(search=(Phase(values["phase"]), values["image_id"], first))
    return Work()


def _guard_reviews(tx: Transaction, changes: list[Change], own: bool) -> None:
    """Taking a review back must not become a way to answer again after seeing the others."""
    for change in changes:
        if change.table != tables.reviews.name:
            continue
        review = change.before or change.after or {}
        if not own:
            raise InputError(_ONLY_ITS_REVIEWER)
        match = tx.require(tables.matches, review["match_id"])
        state = state_of(tx, match.id)
        shown = select(tables.people).join(tables.disclosures)
        seen_by = tx.connection.execute(shown.filter_by(match_id=match.id)).all()
        # Anyone may have been shown the rings, but the confidences only a curator, once all are in.
        opened = state is not MatchState.PENDING and any(person.curator for person in seen_by)
        if state is MatchState.DISPUTED or match.ruling or opened:
            raise InputError(
                "This review can no longer be changed, because the match has gone to the curator, "
                "who can send it for a new round of reviews."
            )
        if any(person.id == review["reviewer_id"] for person in seen_by):
            raise InputError(
                "This review can no longer be changed, because you have seen the matcher's rings."
            )


def _latest(connection: Connection, actor: str, condition: Any) -> Entry | None:
    query = _ENTRIES.where(
        log.c.actor.in_(names_of(connection, actor)), log.c.undoable, _STANDING, condition
    )
    row = connection.execute(query.order_by(log.c.id.desc()).limit(1)).first()
    return None if row is None else _entry(row)


def _entry(row: AnyRow) -> Entry:
    at = datetime.fromisoformat(row.at)
    return Entry(row.id, at, row.actor, row.action, row.summary, row.undoable and bool(row.stands))
