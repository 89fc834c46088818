"""Show an import, or write it: all of it or none."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from sqlalchemy import Connection, select

from catalog_schema import tables
from estimators.errors import InputError, counted
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest.batch import Batch
from workbench.catalog.ingest.drafts import Draft, stored_drafts
from workbench.catalog.ingest.reconcile import Preview, Reconciliation
from workbench.catalog.ingest.remembered import may_remember, remember_mappings
from workbench.catalog.ingest.scaling import load_held
from workbench.catalog.records import folded
from workbench.catalog.scoring import put_scores, score_rows
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.store import store_picture, stored_path
from workbench.catalog.transaction import Transaction, Values
from workbench.progress import Progress, in_parallel, silent
from workbench.vision.exif import Exposure
from workbench.vision.pictures import peek_exposure

_PROBLEMS_SHOWN = 20


def preview_import(catalog: Catalog, batch: Batch, overwrite: bool = False) -> Preview:
    """`overwrite` lets a table's values replace the catalogue's, not only fill blanks."""
    with catalog.read() as connection:
        snapshot = catalog.snapshot(connection)
        preview = _reconcile(connection, snapshot, batch, overwrite).preview()
    judged = any(row.name or row.scores for table in batch.tables for row in table)
    if (judged or batch.effort) and (member := catalog.signed_in()) and not member.curator:
        why = "On a server, only a curator can import whales' IDs, scores or effort."
        return replace(preview, problems=(*preview.problems, why))
    return preview


def require_sound(preview: Preview) -> None:
    if problems := preview.problems:
        more = len(problems) - _PROBLEMS_SHOWN
        lines = [*problems[:_PROBLEMS_SHOWN], *([f"... and {more:,} more."] if more > 0 else [])]
        raise InputError("\n".join([*lines, "Nothing was imported."]))


def commit_import(
    catalog: Catalog, actor: str, batch: Batch, overwrite: bool = False, progress: Progress = silent
) -> Preview:
    """Copy the pictures, then write the rows in one transaction.

    Pictures are copied outside the transaction so that others can work meanwhile. If the import
    is stopped, those already copied wait in the store, unlisted, for the next attempt.
    """
    with catalog.read() as connection:
        checked = catalog.snapshot(connection)
        stored, held = stored_drafts(connection, checked), load_held(connection, batch)
    result = Reconciliation(checked, stored, batch, overwrite, held)
    require_sound(result.preview())
    rows = [*(row for table in batch.tables for row in table), *batch.pictures]
    pictures = {row.picture.sha256: row.picture for row in rows if row.picture}
    in_parallel(partial(store_picture, catalog), [*pictures.values()], "Copying pictures", progress)

    with catalog.write(actor, "import") as tx:
        if (snapshot := catalog.snapshot(tx.connection)).revision != checked.revision:
            result = _reconcile(tx.connection, snapshot, batch, overwrite)
        require_sound(preview := result.preview())
        ids = _write_images(tx, [d for d in result.drafts if d.id is None or d.edited])
        scaled = result.scaling.scaled(result.drafts)
        ids |= {draft: draft.id for draft in scaled if draft.id is not None}
        result.scaling.write(tx, ids, {d: _exposure(catalog, snapshot, d) for d in scaled})
        for day, hours in result.effort.items():
            tx.put(tables.effort, {"date": day.isoformat()}, hours=hours)
        if may_remember(catalog, snapshot, actor):
            remember_mappings(tx, batch)
        elif batch.mappings:
            note = "The matching of columns was not remembered: only a curator can store it."
            preview = replace(preview, new_mappings=0, notes=(*preview.notes, note))
        counts = (
            (preview.new_images, "new image", ""),
            (preview.updated_images, "updated image", ""),
            (preview.effort_days, "day of effort", "days of effort"),
            (preview.new_mappings, "matching of columns", "matchings of columns"),
            (preview.new_measurements, "measurement", ""),
            (preview.graded_measurements, "length grade", ""),
            (preview.altitudes, "altitude", ""),
        )
        tx.summary = f"Imported {', '.join(counted(*count) for count in counts if count[0])}"
    return preview


def _reconcile(
    connection: Connection, snapshot: Snapshot, batch: Batch, overwrite: bool
) -> Reconciliation:
    stored, held = stored_drafts(connection, snapshot), load_held(connection, batch)
    return Reconciliation(snapshot, stored, batch, overwrite, held)


def _exposure(catalog: Catalog, snapshot: Snapshot, draft: Draft) -> Exposure:
    if draft.picture:
        return draft.picture.exposure
    path = catalog.picture_of(snapshot.images[draft.id]) if draft.id else None
    return peek_exposure(path) if path else Exposure()


def _write_images(tx: Transaction, drafts: Sequence[Draft]) -> dict[Draft, int]:
    """Gives the ids of the new ones."""
    surveys = {row.folded: row.id for row in tx.connection.execute(select(tables.surveys))}
    for name in (draft.values["survey"] for draft in drafts):
        if folded(name) not in surveys:
            surveys[folded(name)] = tx.insert(tables.surveys, name=name, folded=folded(name))
    frames = _write_photographs(tx, drafts)

    def columns(draft: Draft) -> Values:
        values = dict(draft.values)
        values["survey_id"] = surveys[folded(values.pop("survey"))]
        values["photograph_id"] = frames.get(draft.sha256 or "")
        return values | {"extra": json.dumps(draft.extra)}

    for draft in drafts:
        if draft.id is not None:
            tx.put(tables.images, {"id": draft.id}, **columns(draft))
            put_scores(tx, draft.id, draft.scores, None)
    new = [draft for draft in drafts if draft.id is None]
    ids = tx.insert_all(tables.images, [columns(draft) for draft in new])
    scored = zip(ids, new, strict=True)
    tx.insert_all(tables.scores, [row for i, d in scored for row in score_rows(i, d.scores)])
    return dict(zip(new, ids, strict=True))


def _write_photographs(tx: Transaction, drafts: Sequence[Draft]) -> dict[str, int]:
    frames = {row.sha256: row.id for row in tx.connection.execute(select(tables.photographs))}
    new: dict[str, Values] = {}
    for draft in drafts:
        if (picture := draft.picture) and picture.sha256 not in frames:
            size = {"width": picture.width, "height": picture.height}
            place = {"path": stored_path(picture), "file_name": draft.file_name}
            new.setdefault(picture.sha256, {"sha256": picture.sha256, **size, **place})
    return frames | dict(zip(new, tx.insert_all(tables.photographs, [*new.values()]), strict=True))
