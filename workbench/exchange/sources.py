"""Read whatever the user hands to an import: pictures, folders and tables."""

import datetime as dt
import re
from collections.abc import Sequence
from pathlib import Path

from estimators.errors import InputError, name_some
from workbench.catalog.ingest import Batch, Sighting
from workbench.catalog.ingest.batch import DETAILS, Answers
from workbench.catalog.ingest.folders import files_among, without_raw_twins
from workbench.exchange import effort, mapping, sightings, tables, wildbook_import
from workbench.exchange.dates import AmbiguousDatesError, DateOrder, date_order
from workbench.exchange.mapping import Mappings
from workbench.exchange.photogrammetry import read_photogrammetry
from workbench.exchange.sightings import SightingReader, with_picture
from workbench.progress import Progress, in_parallel, silent
from workbench.vision import pictures

_HEADINGS = sightings.HEADINGS | effort.HEADINGS | wildbook_import.HEADINGS
_OF_SIGHTINGS_ONLY = set(sightings.COLUMNS) - {"date", "time", "survey", *DETAILS}


def read_sources(
    paths: Sequence[Path],
    order: DateOrder | None = None,
    undated: dt.date | None = None,
    progress: Progress = silent,
    code_page: str | None = None,
    mappings: Mappings | None = None,
    answers: Answers | None = None,
) -> Batch:
    """Read and check everything, writing nothing. Faults are gathered in the batch's `problems`.

    `undated` is the date of pictures that have none in their EXIF or their table.
    """
    batch, mappings = Batch(answers=answers or Answers()), mappings or Mappings()
    readers: list[SightingReader] = []
    loose: list[Path] = []
    passed_over = []
    for path, chosen in dict(files_among(paths, batch.problems)).items():
        if path.suffix.lower() in pictures.SUFFIXES:
            loose.append(path)
        elif path.suffix.lower() in tables.SUFFIXES:
            try:
                if not read_photogrammetry(path, batch, order, undated, code_page):
                    readers += _read_table_file(path, order, batch, code_page, mappings)
            except AmbiguousDatesError:
                raise
            except InputError as error:
                stray = isinstance(error, tables.NoTableError) and not chosen
                (batch.notes if stray else batch.problems).append(str(error))
        elif chosen:
            batch.problems.append(
                f"{path} is neither a picture (JPEG, PNG, TIFF, camera RAW) "
                "nor a table (CSV, TSV, xlsx, xls, ods)."
            )
        else:
            passed_over.append(path.name)
    batch.problems += mapping.unused(mappings, batch.sheets)
    if passed_over:
        batch.notes.append(f"Passed over, as neither picture nor table: {name_some(passed_over)}.")

    listed = dict.fromkeys(path for reader in readers for path in reader.files())
    taken = {path.resolve() for path in listed} if loose else set()
    loose = [path for path in loose if path.resolve() not in taken]
    loose = without_raw_twins(loose, batch.notes, beside=listed)
    files = [*listed, *loose]
    found = dict(
        zip(files, in_parallel(_inspect, files, "Reading pictures", progress), strict=True)
    )
    for reader in readers:
        reader.finish(found, undated)
    for path in loose:
        if isinstance(picture := found[path], str):
            batch.problems.append(picture)
        else:
            batch.pictures.append(with_picture(Sighting(str(path), None), picture, undated))
    scaling = batch.measured or batch.logs or batch.idle_logs
    if not (scaling or batch.problems or batch.pictures or batch.effort or any(batch.tables)):
        batch.problems.append(f"{name_some(paths)}: there are no pictures and no rows to import.")
    return batch


def _inspect(path: Path) -> pictures.Picture | str:
    try:
        return pictures.inspect_picture(path)
    except InputError as error:
        return str(error)


def _read_table_file(
    path: Path, order: DateOrder | None, batch: Batch, code_page: str | None, mappings: Mappings
) -> list[SightingReader]:
    readers = []
    found = tables.read_tables(
        path, _HEADINGS, "'date' or 'file'", batch.notes, code_page, any_headings=True
    )
    strangers: list[str] = []
    for table in found:
        asked = len(batch.sheets)
        table = mapping.mapped(table, mappings, batch)
        table.require_unmerged(table.columns.values())
        table = wildbook_import.as_sighting_table(table, batch)
        sheet = batch.sheets[-1] if batch.sheets[asked:] else None
        advice = f" {mapping.advice(sheet)}" if sheet else ""
        if not table.columns.keys() & {"date", "file"}:
            cause = (
                f"{table.source} has no column 'date'. "
                f"Its headings are {name_some(table.headings, 12)}.{advice}"
            )
            (batch.problems if table.columns else strangers).append(cause)
            continue
        if sheet and sheet.suggested:
            batch.notes.append(f"{table.source} has headings that are not used.{advice}")
        own_order = date_order(table, order, batch.notes)
        of_images = table.columns.keys() & _OF_SIGHTINGS_ONLY
        doubtful = [h for h in table.others() if re.search("hour|hrs|effort|flight", h.casefold())]
        if "hours" in table.columns and not of_images:
            effort.read_effort(table, own_order, batch)
        elif doubtful and not of_images:
            batch.problems.append(
                f"{table.source} has a column '{doubtful[0]}'. If it is an effort table, call the "
                "column of hours 'hours'; if each row is an image, add a column 'whale_id'."
                + advice
            )
        else:
            table.columns.pop("hours", None)
            readers.append(SightingReader(table, own_order, batch))
    if len(strangers) == len(found):
        raise tables.NoTableError(" ".join(strangers))
    batch.notes += [f"Passed over: {cause}" for cause in strangers]
    return readers
