"""Find the image that each MorphoMetriX file measured. In any doubt the file waits."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from estimators.errors import InputError, name_some
from workbench.catalog.ingest.batch import Batch, Measured, Sighting
from workbench.catalog.ingest.drafts import Draft
from workbench.catalog.ingest.scaling import Held, Scaling
from workbench.catalog.ingest.waiting import AWAITS, KEY, picture_rows
from workbench.catalog.records import folded

_SAY_WHICH = "Import it alone with the 'Image number' (--image) that it measured."


@dataclass
class Finder:
    """`add` makes a new image from a row and its key."""

    drafts: Sequence[Draft]
    batch: Batch
    held: Held
    add: Callable[[Sighting, str], Draft | None]
    notes: list[str]

    def attach(self, scaling: Scaling) -> None:
        files = {own.digest: own for own in self.batch.measured}.values()
        if not files:
            return
        self._named = defaultdict[str, list[Draft]](list)
        self._brought = defaultdict[str, set[str | None]](set)
        for name, row in picture_rows(self.batch):
            self._brought[name].add(row.picture.sha256 if row.picture else None)
        also = {sha256: name for name, own in self._brought.items() for sha256 in own}
        for draft in self.drafts:
            names = {draft.file_name, draft.extra.get(AWAITS), also.get(draft.sha256)}
            for name in {folded(name) for name in names if name}:
                self._named[name].append(draft)
        self._labels = defaultdict[str, set[str]](set)
        for own in files:
            self._labels[folded(own.picture_name)].add(own.label)
        for own in files:
            if own.digest in self.held.imported:
                scaling.revisit(own)
                continue
            try:
                if own.fault:
                    raise InputError(own.fault)
                draft = self._image_of(own)
                scaling.take(own, draft)
            except InputError as cause:
                scaling.waiting += 1
                self.notes.append(f"{own.origin} is not imported yet. {cause}")
                continue
            given = Sighting(own.origin, None, name=own.name, extra=own.extra)
            self.notes += [f"{own.origin}: {kept}, which is kept." for kept in _fill(draft, given)]

    def _image_of(self, own: Measured) -> Draft:
        if (number := self.batch.answers.image) is not None:
            if len(self.batch.measured) > 1:
                raise InputError("An image's number can be given for only one file at a time.")
            if draft := next((d for d in self.drafts if d.id == number), None):
                return _unless_named_otherwise(own, draft)
            raise InputError(f"The catalogue has no image {number}.")
        name = folded(own.picture_name)
        found = self._in_one_frame(own, self._named[name])
        if own.name and (same := [d for d in found if own.name in _names(d)]):
            return same[0]
        labels = self._labels[name].union(*(self.held.labels.get(d.id, ()) for d in found))
        if own.name and all(d.sha256 is None and _names(d) for d in found):
            return self._record(own)
        if len(found) > 1:
            whales = name_some([draft.origin for draft in found])
            raise InputError(f"{own.picture_name} holds several whales: {whales}. {_SAY_WHICH}")
        if len(labels) > 1:
            raise InputError(
                f"{own.picture_name} was measured under several Image IDs "
                f"({name_some(sorted(labels))}), which may be several whales. Crop each whale from "
                f"the picture on the Camera card screen. {_SAY_WHICH}"
            )
        return _unless_named_otherwise(own, found[0]) if found else self._record(own)

    def _in_one_frame(self, own: Measured, found: list[Draft]) -> list[Draft]:
        """A picture that comes with the file is meant before an older one of the same name."""
        brought = self._brought[folded(own.picture_name)]
        if with_it := [draft for draft in found if draft.sha256 in brought]:
            found = with_it
        elif found and own.date:
            dates = sorted({draft.values["date"] for draft in found})
            if not (found := [d for d in found if d.values["date"] == str(own.date)]):
                raise InputError(
                    f"It is dated {own.date}, but the catalogue's {own.picture_name} is of "
                    f"{name_some(dates)}. Import it together with its picture. Or: {_SAY_WHICH}"
                )
        if len({(draft.sha256, draft.values["date"]) for draft in found}) > 1:
            which = name_some([f"{draft.origin} ({draft.values['date']})" for draft in found])
            raise InputError(
                f"Several pictures are called {own.picture_name}: {which}. Give its date (--date), "
                f"or import it together with its picture alone. Or: {_SAY_WHICH}"
            )
        return found

    def _record(self, own: Measured) -> Draft:
        if own.date is None:
            raise InputError(
                f"It holds {own.contents}, and waits for its picture or a date. Import it with or "
                f"after {own.picture_name}, or give the date (--date) to make a record with no "
                "picture. If the picture has another name here, give the 'Image number' (--image)."
            )
        row = Sighting(own.origin, own.date, name=own.name, extra={AWAITS: own.picture_name})
        draft = self.add(row, KEY + own.digest)
        assert draft
        self._named[folded(own.picture_name)].append(draft)
        self.notes.append(
            f"{own.origin} makes a record of {own.date} with no picture. When {own.picture_name} "
            "of that date is imported, it joins this record. Import it before cropping it."
        )
        return draft


def _names(draft: Draft) -> set[str]:
    """The IDs of its whale, if it was ever given one."""
    given = draft.values["given_name"]
    return {given, *draft.aliases} if given else set()


def _unless_named_otherwise(own: Measured, draft: Draft) -> Draft:
    if own.name and _names(draft) and own.name not in _names(draft):
        raise InputError(
            f"It is of whale '{own.name}', but {draft.origin} is '{draft.values['given_name']}'."
        )
    return draft


def _fill(draft: Draft, given: Sighting) -> list[str]:
    """The digest stays that of the image's own row, by which its table is known again."""
    digest = draft.values["digest"]
    contradicted = draft.absorb(given, overwrite=False)
    draft.values["digest"] = digest
    return contradicted
