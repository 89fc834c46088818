"""Records that were made from a measurement, and that take their picture when it comes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from workbench.catalog.ingest.batch import Batch, Sighting
from workbench.catalog.ingest.drafts import AUTOMATIC_KEY, Draft
from workbench.catalog.records import folded

AWAITS = "measured_picture"  # among an image's other columns: the file name that it waits for
KEY = f"{AUTOMATIC_KEY}measured-"


def picture_rows(batch: Batch) -> Iterator[tuple[str, Sighting]]:
    """Each row that brings a picture, with the picture's folded file name."""
    for row in (*(row for table in batch.tables for row in table), *batch.pictures):
        if row.picture:
            yield folded(row.file_name or row.picture.path.name), row


def adopt_pictures(
    drafts: Sequence[Draft], batch: Batch, problems: list[str], notes: list[str]
) -> None:
    """Cameras use a name again, so the date must agree too, where the picture has one."""
    waiting = defaultdict(list)
    for draft in drafts:
        if draft.sha256 is None and AWAITS in draft.extra:
            waiting[folded(draft.extra[AWAITS])].append(draft)
    if not waiting:
        return
    stored, offered = {draft.sha256 for draft in drafts}, defaultdict(list)
    for name, row in picture_rows(batch):
        if name in waiting and row.picture and row.picture.sha256 not in stored:
            offered[name].append(row)
    for name, rows in offered.items():
        for draft in waiting[name]:
            _adopt(draft, rows, problems, notes)


def _adopt(draft: Draft, rows: Iterable[Sighting], problems: list[str], notes: list[str]) -> None:
    name, date = draft.extra[AWAITS], draft.values["date"]
    fitting = {r.picture.sha256: r for r in rows if r.picture and str(r.date or date) == date}
    if len(fitting) > 1:
        problems.append(
            f"Several pictures are called {name}, and {draft.origin} was measured on one of them. "
            "Import that one first, by itself."
        )
    elif fitting:
        (row,) = fitting.values()
        bare = Sighting(row.origin, None, row.time, picture=row.picture, file_name=row.file_name)
        draft.absorb(bare, overwrite=False)
        notes.append(f"{name} becomes the picture of {draft.origin}, which was measured on it.")
    else:
        notes.append(
            f"{draft.origin} waits for a picture called {name} of {date}. This one has another "
            "date, so it is another image. If it is the same whale, put that image's date right "
            "before importing the picture, or the whale will count twice."
        )
