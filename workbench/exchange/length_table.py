"""Read a sighting table for its lengths as an import would, with no catalogue and no pictures."""

import datetime as dt
import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

from estimators.errors import InputError, counted, name_some
from estimators.lengths.grades import grade_of
from workbench.catalog.ingest import Batch
from workbench.catalog.ingest.batch import COW
from workbench.catalog.ingest.drafts import Draft
from workbench.catalog.ingest.reconcile import Reconciliation
from workbench.catalog.lengths.reading import NO_GRADE, from_table, given_length
from workbench.catalog.lengths.sighted import Sighted
from workbench.catalog.records import Role
from workbench.catalog.roster import Roster
from workbench.catalog.snapshot import Searches, Snapshot
from workbench.exchange import mapping, tables, wildbook_import
from workbench.exchange.dates import DateOrder, date_order
from workbench.exchange.sightings import HEADINGS, SightingReader
from workbench.progress import Progress, in_parallel, silent
from workbench.vision.exif import Exposure
from workbench.vision.pictures import Picture, inspect_picture

_EMPTY = Snapshot(0, {"code": ""}, {}, Roster({}, {}), {}, Searches({}), {}, {}, {})
_ANY_SIZE = 10**6  # pixels, which no crop exceeds
_PROBLEMS_SHOWN = 20


@dataclass(frozen=True)
class LengthTable:
    """A whale is its whale_id or, where it has none, its row's number."""

    sighted: list[Sighted]
    notes: list[str]
    simulated: bool


def read_length_table(
    path: Path,
    order: DateOrder | None = None,
    progress: Progress = silent,
    lab: str | None = None,
    grl: str | None = None,
) -> LengthTable:
    """`lab` and `grl` are for the lengths that have none."""
    if lab:
        grade_of(lab, "1")
    if grl:
        grade_of(lab, grl)
    batch, readers = Batch(), []
    known = HEADINGS | wildbook_import.HEADINGS
    for sheet in tables.read_tables(path, known, "'date' or 'file'", batch.notes):
        table = mapping.mapped(sheet, mapping.Mappings(), batch)
        table.require_unmerged(table.columns.values())
        table = wildbook_import.as_sighting_table(table, batch)
        if table.columns.keys() & {"date", "file"} and not _is_effort(table):
            own_order = date_order(table, order, batch.notes)
            readers.append(SightingReader(table, own_order, batch, need_pictures=False))
    if not readers:
        raise InputError(f"{path} is no sighting table: it needs the columns date and length_m.")
    files = list(dict.fromkeys(file for reader in readers for file in reader.files()))
    pictures = in_parallel(_picture, files, "Reading pictures", progress)
    for reader in readers:
        reader.finish(dict(zip(files, pictures, strict=True)), None)
    result = Reconciliation(_EMPTY, [], batch, overwrite=False)
    if problems := result.preview().problems:
        more = len(problems) - _PROBLEMS_SHOWN
        lines = [*problems[:_PROBLEMS_SHOWN], *[f"... and {more:,} more."] * (more > 0)]
        raise InputError("\n".join(lines))
    sighted = [_sighted(path, row, draft, lab) for row, draft in enumerate(result.drafts)]
    graded = 0
    for row, (own, draft) in enumerate(zip(sighted, result.drafts, strict=True)):
        if grl and own.reading and own.reading.cause == NO_GRADE and (was := own.reading.length):
            cv = was.se / was.metres if was.metres else 0
            reading = from_table(was.metres, lab or draft.values["lab"], grl, cv)
            sighted[row], graded = replace(own, reading=reading), graded + 1
    if grl:
        batch.notes.append(f"The grade {grl} was given to {counted(graded, 'length')} with none.")
    if not any(own.reading for own in sighted):
        headings = name_some([h for reader in readers for h in reader.headings], 30)
        raise InputError(f"{path} has nothing in a column length_m. Its headings are {headings}.")
    return LengthTable(sighted, batch.notes, any(reader.simulated for reader in readers))


def _picture(path: Path) -> Picture:
    """One that is there gives its EXIF, as it would on import. Any other is known by its name."""
    try:
        return inspect_picture(path)
    except InputError:
        name = hashlib.sha256(str(path).encode(errors="replace")).hexdigest()
        return Picture(path, name, path.suffix, _ANY_SIZE, _ANY_SIZE, Exposure())


def _sighted(path: Path, row: int, draft: Draft, lab: str | None) -> Sighted:
    values = draft.values
    lab = values["lab"] or lab
    return Sighted(
        values["key"],
        values["given_name"] or row,
        dt.date.fromisoformat(values["date"]),
        values["time"],
        Role(values["role"]) if values["role"] else None,
        given_length(values["length_m"], lab, values["length_grade"], draft.extra),
        values["latitude"],
        values["longitude"],
        draft.sha256,
        values.get(COW),
        draft.origin.removeprefix(f"{path}, "),
        values["given_name"],
    )


def _is_effort(table: tables.Table) -> bool:
    return "hours" in map(tables.plain, table.headings) and "length_m" not in table.columns
