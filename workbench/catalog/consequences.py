"""Say in plain sentences how one snapshot differs from another."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from estimators.errors import counted, name_some
from workbench.catalog.arrangements import ARRANGEMENTS
from workbench.catalog.marking import ScreenedWhale, screen_whales
from workbench.catalog.records import Image, Match, MatchState
from workbench.catalog.roster import Roster
from workbench.catalog.snapshot import Snapshot

_MOST = 12  # sentences of one kind


class Consequences:
    """Only the whales that were touched are screened, so a small action is quick to describe."""

    def __init__(self, before: Snapshot, after: Snapshot) -> None:
        self._before, self._after = before, after
        old, new = before.images, after.images
        self.edited = [
            (was, now)
            for number, was in old.items()
            if (now := new.get(number, was)) is not was and now != was
        ]
        self._gone, self._come = old.keys() - new.keys(), new.keys() - old.keys()
        touched = {was.id for was, _ in self.edited} | self._gone | self._come
        if before.composites is not after.composites:
            keys = before.composites.keys() | after.composites.keys()
            touched.update(
                *(k for k in keys if before.composites.get(k) != after.composites.get(k))
            )
        if before.protocol.rules != after.protocol.rules or (
            not after.protocol.zones
            and (before.waivers != after.waivers or before.searches is not after.searches)
        ):
            touched.update(old)
        touched.update(*(_whale_mates(own, touched) for own in (before, after)))
        self._old, self._new = _only(before, touched), _only(after, touched)

    def for_whales(self) -> list[str]:
        """What bears on the estimate: whales, marked whales and recaptures."""
        old, new = (
            {whale: own for whale, own in screen_whales(snapshot).items() if own.marked}
            for snapshot in (self._old, self._new)
        )
        lines = [*_few([*self._joins()]), *_few([*self._splits()])]
        lost = [self._before.label(whale) for whale in sorted(old.keys() - new.keys())]
        gained = [self._after.label(whale) for whale in sorted(new.keys() - old.keys())]
        if lost or gained:
            sides = {"gained": gained, "lost": lost}
            which = "; ".join(f"{verb} {name_some(own)}" for verb, own in sides.items() if own)
            lines.append(f"Marked whales: {_by(len(new) - len(old))} ({which}).")
        change = recaptures(list(new.values()))
        change.subtract(recaptures(list(old.values())))
        names = {**self._before.roster.survey_names, **self._after.roster.survey_names}
        pairs = [
            f"Recaptures between {' and '.join(sorted(names[s] for s in pair))}: {_by(number)}."
            for pair, number in change.items()
            if number
        ]
        return lines + _few(sorted(pairs))

    def for_records(self) -> list[str]:
        kinds = [self._matches(), self._composites(), self._images()]
        kinds += [kind(self._before, self._after) for kind in ARRANGEMENTS]
        return [line for kind in kinds for line in _few([*kind])]

    def _joins(self) -> Iterator[str]:
        for whale, parts in _made_of(self._new, self._old):
            labels = [self._before.label(part) for part in parts]
            names = " and ".join(labels) if len(labels) == 2 else name_some(labels)
            yield f"{names} become one whale, {_sized(self._after, whale)}."

    def _splits(self) -> Iterator[str]:
        for whale, parts in _made_of(self._old, self._new):
            pieces = name_some([_sized(self._after, part) for part in parts])
            yield f"{self._before.label(whale)} splits into {len(parts):,} whales: {pieces}."

    def _matches(self) -> Iterator[str]:
        old, new = self._before.matches, self._after.matches
        moved: dict[tuple[str, str], list[int]] = {}
        for number, was in old.items() if old is not new else ():
            if (now := new.get(number)) is None or now.state is not was.state:
                states = state_name(was), state_name(now) if now else "removed"
                moved.setdefault(states, []).append(number)
        for (first, last), ids in moved.items():
            yield f"Match{'es' * (len(ids) > 1)} {name_some(ids)}: {first} → {last}."
        # By their images, since anyone's work in the meantime would give them other numbers.
        for match in (new[number] for number in sorted(new.keys() - old.keys())):
            yield f"New link of images {match.image} and {match.other_image}: {state_name(match)}."

    def _composites(self) -> Iterator[str]:
        old, new = _standing(self._old), _standing(self._new)
        if lapsed := len(old - new):
            yield f"{counted(lapsed, 'composite lapses', 'composites lapse')}, to be set again."
        if back := len(new - old):
            yield f"{counted(back, 'composite comes', 'composites come')} into force."
        rescored = {now.id for was, now in self.edited if was.scores != now.scores}
        if hiding := sum(not key.isdisjoint(rescored) for key in new):
            yield (
                f"Screening still goes by {counted(hiding, 'composite')} set on the old scores. "
                "Check under Composites."
            )

    def _images(self) -> Iterator[str]:
        if self._gone:
            yield f"{counted(len(self._gone), 'image leaves', 'images leave')} the catalogue."
        if self._come:
            yield f"{counted(len(self._come), 'image enters', 'images enter')} the catalogue."
        if dated := [(a, b) for a, b in self.edited if (a.date, a.time) != (b.date, b.time)]:
            was, now = dated[0]
            yield (
                f"The date or time changes for {counted(len(dated), 'image')}; "
                f"image {was.id} goes from {was.when} to {now.when}."
            )
        fields = {"role": "role", "scores": "score", "crop": "crop", "name": "link by imported ID"}
        for field, noun in fields.items():
            if number := sum(getattr(a, field) != getattr(b, field) for a, b in self.edited):
                yield f"The {noun} changes for {counted(number, 'image')}."
        old, new = self._before.roster.survey_names, self._after.roster.survey_names
        moves = Counter((a.survey, b.survey) for a, b in self.edited if a.survey != b.survey)
        for (source, to), number in moves.items():
            moving = counted(number, "image moves", "images move")
            yield f"{moving} from the survey {old[source]} to {new[to]}."


def recaptures(marked: Sequence[ScreenedWhale]) -> Counter[tuple[int, int]]:
    """For each two surveys, how many of these whales were seen in both."""
    seen = (sorted({image.survey for image in whale.images}) for whale in marked)
    return Counter(pair for surveys in seen for pair in combinations(surveys, 2))


def state_name(match: Match) -> str:
    return "merged by the curator" if match.state is MatchState.MERGED else match.state.value


def _whale_mates(snapshot: Snapshot, ids: set[int]) -> set[int]:
    whales = {image.whale for number in ids if (image := snapshot.images.get(number))}
    return {image.id for whale in whales for image in snapshot.roster.whales[whale]}


def _only(snapshot: Snapshot, ids: set[int]) -> Snapshot:
    images: dict[int, Image] = {i: snapshot.images[i] for i in sorted(ids & snapshot.images.keys())}
    composites = {key: own for key, own in snapshot.composites.items() if min(key) in images}
    roster = Roster(images, snapshot.roster.survey_names)
    return replace(snapshot, roster=roster, composites=composites)


def _made_of(whole: Snapshot, parts: Snapshot) -> Iterator[tuple[int, list[int]]]:
    """Each whale of one snapshot whose images are of several whales in the other."""
    for whale, images in whole.roster.whales.items():
        own = {parts.images[image.id].whale for image in images if image.id in parts.images}
        if len(own) > 1:
            yield whale, sorted(own)


def _standing(snapshot: Snapshot) -> set[frozenset[int]]:
    images = snapshot.images
    whole = (key for key in snapshot.composites if key <= images.keys())
    return {key for key in whole if len({images[number].whale for number in key}) == 1}


def _sized(snapshot: Snapshot, whale: int) -> str:
    return f"{snapshot.label(whale)} ({counted(len(snapshot.roster.whales[whale]), 'image')})"


def _by(change: int) -> str:
    return f"{abs(change):,} {'more' if change > 0 else 'fewer'}" if change else "as many as before"


def _few(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST
    return lines if more <= 1 else [*lines[:_MOST], f"… and {more:,} more of this kind."]
