"""Set a batch against the catalogue: which rows are new, which are known, which cannot be."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from estimators.errors import counted, name_some
from workbench.catalog.ingest.batch import Batch, EffortDay, Sighting, crop_in
from workbench.catalog.ingest.cows import COW_OF, settle_cow_links
from workbench.catalog.ingest.drafts import AUTOMATIC_KEY, Draft
from workbench.catalog.ingest.measured import Finder
from workbench.catalog.ingest.scaling import Held, Scaling
from workbench.catalog.ingest.waiting import adopt_pictures
from workbench.catalog.records import folded
from workbench.catalog.snapshot import Snapshot

_OVERWRITE = "'Overwrite' (--overwrite)"
_PAIRS = [set(pair) for pair in COW_OF.items()]


@dataclass(frozen=True)
class Preview:
    """What an import would do. With any problem it does nothing."""

    new_images: int
    new_pictures: int
    updated_images: int
    known_images: int
    new_names: int
    effort_days: int
    by_survey: dict[str, int]
    notes: tuple[str, ...]
    problems: tuple[str, ...]
    new_mappings: int = 0
    new_measurements: int = 0
    graded_measurements: int = 0
    known_measurements: int = 0
    altitudes: int = 0
    waiting_files: int = 0

    @property
    def changes_something(self) -> bool:
        rows = self.new_images or self.updated_images or self.effort_days or self.new_mappings
        return bool(rows or self.new_measurements or self.graded_measurements or self.altitudes)

    def lines(self) -> list[str]:
        surveys = ", ".join(f"{name}: {count:,}" for name, count in self.by_survey.items())
        parts = {
            counted(self.new_images, "new image") + f" ({surveys})": self.new_images,
            counted(self.new_pictures, "new picture"): self.new_pictures,
            counted(self.new_names, "new whale ID"): self.new_names,
            counted(self.updated_images, "known image") + " with new values": self.updated_images,
            counted(self.known_images, "image") + " already in the catalogue": self.known_images,
            counted(self.effort_days, "day") + " of effort": self.effort_days,
            counted(self.new_mappings, "matching")
            + " of columns, for next time": self.new_mappings,
            counted(self.new_measurements, "new measurement"): self.new_measurements,
            counted(self.graded_measurements, "measurement")
            + " with a new grade": self.graded_measurements,
            counted(self.known_measurements, "measurement")
            + " already in the catalogue": self.known_measurements,
            counted(self.altitudes, "altitude") + " changed by a log": self.altitudes,
            counted(self.waiting_files, "file")
            + " read but waiting: see the notes": self.waiting_files,
        }
        return [line for line, count in parts.items() if count]


class Reconciliation:
    def __init__(
        self,
        snapshot: Snapshot,
        stored: list[Draft],
        batch: Batch,
        overwrite: bool,
        held: Held | None = None,
    ):
        """`held` is needed only for a batch with measurements or logs."""
        self.drafts, held = stored, held or Held()
        self.effort: dict[dt.date, float] = {}
        self._snapshot, self._overwrite = snapshot, overwrite
        self._problems, self._notes = list(batch.problems), list(batch.notes)
        self._by_id = {draft.id: draft for draft in stored}
        self._by_key = {draft.values["key"]: draft for draft in stored}
        self._by_frame: dict[str | None, list[Draft]] = defaultdict(list)
        self._stored_frames = {draft.sha256 for draft in stored}
        adopt_pictures(stored, batch, self._problems, self._notes)
        for draft in stored:
            self._by_frame[draft.sha256].append(draft)
        self._stored_names = {draft.values["given_name"] for draft in stored}
        self._known: set[Draft] = set()
        self._mappings = len(batch.mappings)
        self._kept: list[str] = []
        self._matched = {i for m in snapshot.matches.values() for i in (m.image, m.other_image)}

        for rows in batch.tables:
            self._take_table([self._resolve_label(row) for row in self._without_repeats(rows)])
        self._take_pictures(batch.pictures)
        self._take_effort(batch)
        self.scaling = Scaling(held, batch, overwrite, self._notes)
        self.scaling.waiting += batch.idle_logs
        self.scaling.take_logs(self.drafts)
        Finder(self.drafts, batch, held, self._add, self._notes).attach(self.scaling)
        self._notes += self.scaling.cautions()
        self._problems += self._frame_problems()
        settle_cow_links(self.drafts, self._by_key, self._problems, self._notes)
        self._notes += self._cautions()

    def preview(self) -> Preview:
        new = [draft for draft in self.drafts if draft.id is None]
        edited = [draft for draft in self.drafts if draft.id is not None and draft.edited]
        names = {draft.values["given_name"] for draft in new + edited} - self._stored_names
        return Preview(
            new_images=len(new),
            new_pictures=len(self._by_frame.keys() - self._stored_frames - {None}),
            updated_images=len(edited),
            known_images=sum(d.id is not None and not d.edited for d in self._known),
            new_names=len(names - {None}),
            effort_days=len(self.effort),
            by_survey=dict(sorted(Counter(draft.values["survey"] for draft in new).items())),
            notes=tuple(self._notes),
            problems=tuple(self._problems),
            new_mappings=self._mappings,
            new_measurements=len(self.scaling.taken),
            graded_measurements=len(self.scaling.regraded),
            known_measurements=self.scaling.known,
            altitudes=len(self.scaling.readings),
            waiting_files=self.scaling.waiting,
        )

    def _without_repeats(self, rows: Sequence[Sighting]) -> Iterator[Sighting]:
        first_of: dict[object, Sighting] = {}
        repeats = []
        for row in rows:
            # Two like rows with no key can be two whales: film records, or one file listed twice.
            first = first_of.setdefault(row.key or (row.digest,), row)
            copied = row.picture and first.picture and row.picture.path != first.picture.path
            if first is row or not (row.key or copied or (row.picture and row.name)):
                yield row
            elif first.digest == row.digest:
                repeats.append(row.origin)
            else:
                self._problems.append(
                    f"{row.origin}: image_id '{row.key}' is also that of {first.origin}."
                )
        if repeats:
            self._notes.append(f"Taken once, as they repeat an earlier row: {name_some(repeats)}.")

    def _resolve_label(self, row: Sighting) -> Sighting:
        """A row may name a whale by the number that this catalogue gave it."""
        if row.name in self._stored_names or not row.name:
            return row
        if (image := self._snapshot.image_numbered(row.name)) is None:
            return row
        return replace(row, name=self._snapshot.label(image.whale))

    def _take_table(self, rows: Sequence[Sighting]) -> None:
        repeats: Counter[str] = Counter()
        keys = []
        for row in rows:
            repeats[row.digest] += 1
            keys.append(row.key or f"{AUTOMATIC_KEY}{row.digest}-{repeats[row.digest]}")
        found = [self._by_key.get(key) for key in keys]
        claimed = {draft for draft in found if draft}
        repeats.clear()
        for index, row in enumerate(rows):  # a table may have gained its image_id column since
            repeats[row.digest] += 1
            unkeyed = self._by_key.get(f"{AUTOMATIC_KEY}{row.digest}-{repeats[row.digest]}")
            if found[index] is None and unkeyed and unkeyed not in claimed:
                found[index] = unkeyed
                claimed.add(unkeyed)
        for fits in (_same_crop, _same_name, _compatible, self._corrects):
            for index, row in enumerate(rows):
                if found[index] is None and row.picture:
                    free = (d for d in self._by_frame[row.picture.sha256] if d not in claimed)
                    free = (d for d in free if not _cropped_apart(row, d))
                    fitting = (d for d in free if _rekeyable(row, d) and fits(row, d))
                    if draft := next(fitting, None):
                        if fits is _compatible and (other := next(fitting, None)):
                            self._doubt(row, draft, other)
                        found[index] = draft
                        claimed.add(draft)
        for row, key, draft in zip(rows, keys, found, strict=True):
            if draft is None:
                draft = self._add(row, key)
            else:
                self._revisit(row, draft)
            if draft and row.name == draft.values["given_name"] and row.name not in draft.aliases:
                self._anchor(row.name or "")
        bare = [draft for r, draft in zip(rows, found, strict=True) if not r.key and not r.picture]
        if new := bare.count(None):
            self._notes.append(
                f"{counted(new, 'new row has', 'new rows have')} neither image_id nor picture. "
                "Such a row is recognised by its contents, so if it is edited and imported again "
                "it becomes a second image."
            )
        if (alike := [draft for draft in bare if draft]) and (new or alike[0].id is None):
            self._notes.append(
                f"{counted(len(alike), 'row is', 'rows are')} not added, being the same in every "
                f"cell as a row imported before (such as {alike[0].origin}). If these are other "
                "images, give each row an image_id."
            )

    def _doubt(self, row: Sighting, draft: Draft, other: Draft) -> None:
        """An ID or scores must not go to whichever whale of a frame happens to come first."""
        if (row.name or row.scores) and crop_in(draft.values) != crop_in(other.values):
            self._problems.append(
                f"{row.origin}: the picture holds several whales ({draft.origin} and "
                f"{other.origin}), and the row does not say which it means. Give it the image_id "
                "from an export of the sightings."
            )

    def _corrects(self, row: Sighting, draft: Draft) -> bool:
        """Another ID or role for a known picture: a correction, or a second whale?"""
        if row.key or {row.role, draft.values["role"]} in _PAIRS:
            return False
        if not self._overwrite:
            self._problems.append(
                f"{row.origin}: this picture is whale '{row.name or ''}' "
                f"({row.role or 'no role'}) "
                f"here, but "
                f"'{draft.values['given_name'] or ''}' "
                f"({draft.values['role'] or 'no role'}) in {draft.origin}. To correct it, choose "
                f"{_OVERWRITE}. For a second whale in the frame, give the row an image_id."
            )
        return True

    def _anchor(self, name: str) -> None:
        """A link to a numbered whale needs that whale's first image to bear the name too."""
        image = None if name in self._stored_names else self._snapshot.image_numbered(name)
        if image and (anchor := self._by_id[image.id]).values["given_name"] != name:
            anchor.values |= {"given_name": name, "name_linked": True}
            anchor.edited = True

    def _add(self, row: Sighting, key: str) -> Draft | None:
        if row.date is None:
            self._problems.append(
                f"{row.origin}: the picture has no date in its EXIF. Give one for undated "
                "pictures (--date), or list the picture in a sighting table."
            )
            return None
        draft = Draft.of(row, key, row.survey or survey_of(self._snapshot, row.date))
        self.drafts.append(draft)
        self._by_key[key] = draft
        self._by_frame[draft.sha256].append(draft)
        return draft

    def _revisit(self, row: Sighting, draft: Draft) -> None:
        # Overwriting is for the catalogue's values, never for another table's in the same import.
        overwrite = self._overwrite and draft.id is not None and draft not in self._known
        self._known.add(draft)
        if row.key and row.key != draft.values["key"] and not row.key.startswith(AUTOMATIC_KEY):
            draft.values["key"], draft.edited = row.key, True
            self._by_key[row.key] = draft
        if row.digest == draft.values["digest"] and not overwrite:
            return
        had_picture = draft.sha256 is not None
        # The date that the catalogue holds for a picture may correct its camera's clock.
        dated = row.date and not (had_picture and "date" in row.from_exif)
        if row.picture and had_picture and row.picture.sha256 != draft.sha256:
            self._problems.append(
                f"{row.origin}: image_id '{row.key}' has another picture in {draft.origin}."
            )
        elif dated and str(row.date) != draft.values["date"] and not overwrite:
            what = f"image_id '{row.key}'" if row.key else "this picture"
            self._problems.append(
                f"{row.origin}: {what} is dated {row.date} here, but {draft.values['date']} in "
                f"{draft.origin}. To correct the date, choose {_OVERWRITE}."
            )
        elif draft.id in self._matched and _recrops(row, draft, overwrite):
            self._problems.append(
                f"{row.origin}: {draft.origin} is in a match, whose rings another crop would "
                "misplace. Crop it on the Camera card screen, which moves them too."
            )
        else:
            year = draft.values["date"][:4]
            if row.date and not row.survey and draft.values["survey"] == year != str(row.date.year):
                row = replace(row, survey=survey_of(self._snapshot, row.date))
            self._kept += [f"{row.origin}: {what}" for what in draft.absorb(row, overwrite)]
            if draft.sha256 and not had_picture:
                self._by_frame[draft.sha256].append(draft)
                if (first := self._by_frame[draft.sha256][0]) is not draft and first.id:
                    self._notes.append(
                        f"{row.origin}: the picture is already that of {first.origin}, so the "
                        "frame will hold two whales. If it shows one, undo the picture's import."
                    )

    def _take_pictures(self, pictures: Sequence[Sighting]) -> None:
        copies = []
        for row in pictures:
            assert row.picture
            if not (known := self._by_frame.get(row.picture.sha256)):
                self._add(row, f"{AUTOMATIC_KEY}{row.picture.sha256[:16]}")
            elif known[0].id is None:
                copies.append(row.origin)
            else:
                self._known.update(known)
        if copies:
            self._notes.append(f"Taken once, as they are copies of others: {name_some(copies)}.")

    def _take_effort(self, batch: Batch) -> None:
        first_of: dict[dt.date, EffortDay] = {}
        for day in batch.effort:
            held = self._snapshot.effort.get(day.date)
            if (first := first_of.setdefault(day.date, day)) is not day:
                clash = f"{day.origin}: {day.date} is also in {first.origin}"
                if first.hours == day.hours:
                    self._notes.append(f"{clash}, and is counted once.")
                else:
                    self._problems.append(f"{clash}. Put one day's flights in one table.")
            elif held is None or (held != day.hours and self._overwrite):
                self.effort[day.date] = day.hours
            elif held != day.hours:
                self._kept.append(f"{day.origin}: {day.date} has {day.hours:g} hours, not {held:g}")

    def _frame_problems(self) -> Iterator[str]:
        for sha256, drafts in self._by_frame.items():
            for index, draft in enumerate(drafts if sha256 else ()):
                for other in drafts[:index]:
                    if draft.id and other.id and not draft.edited and not other.edited:
                        continue
                    start = f"{draft.origin}: the picture is also that of {other.origin}"
                    if draft.values["date"] != other.values["date"]:
                        yield f"{start}, which has another date."
                    elif (crop := crop_in(draft.values)) and crop == crop_in(other.values):
                        yield f"{start}, with the same crop, so one whale would count twice."
                    elif (name := _linked_name(draft)) and name == _linked_name(other):
                        yield f"{start}, and two whales of one frame cannot both be '{name}'."

    def _cautions(self) -> Iterator[str]:
        if self._kept:
            yield (
                f"{counted(len(self._kept), 'value differs', 'values differ')} from the "
                f"catalogue's, which is kept; choose {_OVERWRITE} to take the table's. "
                f"{'; '.join(self._kept[:5])}."
            )
        spellings: dict[str, set[str]] = defaultdict(set)
        for draft in self.drafts:
            if name := draft.values["given_name"]:
                spellings[re.sub(r"(?<!\d)0+(?=\d)|[ _-]|[.,]0$", "", folded(name))].add(name)
        alike = [names for names in spellings.values() if len(names) > 1]
        if new := [" and ".join(sorted(names)) for names in alike if names - self._stored_names]:
            yield (
                "These IDs differ only in case, zeros, spaces or dashes, and are taken as two "
                f"whales: {name_some(new)}."
            )


def survey_of(snapshot: Snapshot, day: dt.date) -> str:
    """The survey of an image that names none."""
    spanning = [s for s in snapshot.roster.surveys if s.first_day <= day <= s.last_day]
    return spanning[0].name if len(spanning) == 1 else str(day.year)


def _same_crop(row: Sighting, draft: Draft) -> bool:
    return (crop := crop_in(row.details)) is not None and crop == crop_in(draft.values)


def _cropped_apart(row: Sighting, draft: Draft) -> bool:
    """Two crops of one frame are two whales."""
    return bool(crop_in(row.details) and crop_in(draft.values)) and not _same_crop(row, draft)


def _recrops(row: Sighting, draft: Draft, overwrite: bool) -> bool:
    held = crop_in(draft.values)
    return crop_in(row.details) not in (None, held) and (overwrite or held is None)


def _linked_name(draft: Draft) -> str | None:
    return draft.values["given_name"] if draft.values["name_linked"] else None


def _rekeyable(row: Sighting, draft: Draft) -> bool:
    """Two different image_ids that people chose are two images, even in one frame."""
    return any(
        key.startswith(AUTOMATIC_KEY) for key in (row.key or AUTOMATIC_KEY, draft.values["key"])
    )


def _same_name(row: Sighting, draft: Draft) -> bool:
    return row.digest == draft.values["digest"] or (
        row.name is not None and row.name in (draft.values["given_name"], *draft.aliases)
    )


def _compatible(row: Sighting, draft: Draft) -> bool:
    pairs = ((row.name, draft.values["given_name"]), (row.role, draft.values["role"]))
    return all(new is None or old is None or new == old for new, old in pairs)
