"""Tell MorphoMetriX files and flight logs from other tables, and read them into a batch."""

import datetime as dt
import re
from contextlib import suppress
from pathlib import Path

from estimators.errors import InputError
from estimators.lengths.grades import Grade, Lab
from workbench.catalog.ingest.batch import Batch
from workbench.catalog.lengths.height_log import TimedLog
from workbench.exchange.dates import DateOrder
from workbench.exchange.delimited import read_delimited
from workbench.exchange.height_logs import SURE_HEADINGS, read_height_log
from workbench.exchange.morphometrix import read_morphometrix, settings_among
from workbench.exchange.sheets import XLS, ZIP, read_sheets
from workbench.exchange.tables import Row, plain
from workbench.exchange.text import read_text

_START = 32_000  # bytes; a DJI log's headings alone take 7,000
_SMALL_WORKBOOK = 500_000  # bytes; a larger one is not opened twice to see what it is
_OF_SIGHTINGS = {"whale_id", "image_id", "file"}


def read_photogrammetry(
    path: Path, batch: Batch, order: DateOrder | None, date: dt.date | None, code_page: str | None
) -> bool:
    """Says whether the file was of either kind."""
    rows, whole = _first_rows(path)
    if settings_among(rows) >= 3:
        if not whole:
            text = read_text(path, batch.notes, code_page)
            rows = read_delimited(path, text, lambda own: (settings_among(own), 0))
        batch.measured.append(read_morphometrix(path, rows, batch.answers, date))
        return True
    headings = {plain(cell) for _, cells in rows[:8] for cell in cells}
    if not headings & SURE_HEADINGS or headings & _OF_SIGHTINGS:
        return False
    log, answers = read_height_log(path, order), batch.answers
    batch.notes += log.notes
    needs = []
    if answers.camera_ahead is None:
        needs.append("how far the camera's clock is ahead of the log's (--clock-offset)")
    if log.above_launch and answers.launch_m is None:
        needs.append("the launch point's height above the water (--launch-height)")
    if needs or answers.camera_ahead is None:
        batch.idle_logs += 1
        batch.notes.append(
            f"{log.description} To give images its heights, say {' and '.join(needs)}."
        )
    else:
        batch.logs.append(TimedLog(log, answers.camera_ahead, answers.launch_m))
    return True


def parse_grade(lab: str | None, grade: int | None) -> Grade | None:
    if not lab and grade is None:
        return None
    if grade is None or (name := (lab or "").strip().upper()) not in list(Lab):
        raise InputError("A grade (--grade) and its lab (--lab LGL or NMML) go together.")
    return Grade(Lab(name), grade)


def _first_rows(path: Path) -> tuple[list[Row], bool]:
    """Roughly split, and whether they are the whole file. What cannot be read is left to others."""
    with suppress(OSError, InputError), path.open("rb") as file:
        start = file.read(_START)
        if start[:4] not in (ZIP, XLS):
            lines = start.replace(b"\0", b"").decode("ascii", "ignore").splitlines()
            split = (re.split(r"[,;\t|]", line) for line in lines if plain(line))
            return list(enumerate(split)), False
        if path.stat().st_size < _SMALL_WORKBOOK:
            return next((s.rows for s in read_sheets(path) if s.rows and not s.hidden), []), True
    return [], False
