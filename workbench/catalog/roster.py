"""The images of one revision, and the whales, surveys and shared frames that they make up."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from estimators.errors import InputError
from workbench.catalog.records import Image, Survey, folded

K = TypeVar("K", bound=Hashable)


def grouped(images: Iterable[Image], key: Callable[[Image], K]) -> dict[K, list[Image]]:
    groups: dict[K, list[Image]] = defaultdict(list)
    for image in images:
        groups[key(image)].append(image)
    return dict(groups)


@dataclass(frozen=True)
class Roster:
    """Every collection here is in order of image id."""

    images: Mapping[int, Image]
    survey_names: Mapping[int, str]

    @cached_property
    def whales(self) -> Mapping[int, Sequence[Image]]:
        return grouped(self.images.values(), lambda image: image.whale)

    @cached_property
    def by_survey(self) -> Mapping[int, Sequence[Image]]:
        return grouped(self.images.values(), lambda image: image.survey)

    @cached_property
    def frame_mates(self) -> Mapping[int, Sequence[int]]:
        """For each image that shares its photograph, the ids of all the images in it."""
        first: dict[int, int] = {}
        mates: dict[int, list[int]] = {}
        for image in self.images.values():
            frame = image.photograph
            if frame and (earliest := first.setdefault(frame.id, image.id)) != image.id:
                mates[image.id] = mates.setdefault(earliest, [earliest])
                mates[earliest].append(image.id)
        return mates

    @cached_property
    def surveys(self) -> Sequence[Survey]:
        """Those that have images, earliest first."""
        days = {key: {image.date for image in own} for key, own in self.by_survey.items()}
        found = [Survey(k, self.survey_names[k], min(own), max(own)) for k, own in days.items()]
        return sorted(found, key=lambda survey: (survey.first_day, survey.last_day, survey.name))

    def survey_named(self, name: str) -> Survey:
        for survey in self.surveys:
            if folded(survey.name) == folded(name):
                return survey
        known = ", ".join(survey.name for survey in self.surveys) or "none"
        raise InputError(f"There is no survey '{name}'. The surveys are: {known}.")

    def revised(self, changed: Mapping[int, Image | None], names: Mapping[int, str]) -> "Roster":
        """With some images replaced, added or (where None) removed.

        What was already worked out is carried over where it still holds. So after a score the
        other surveys' lists are the same objects, and whatever rests on them need not be redone.
        """
        old, images = self.images, {**self.images}
        for number in sorted(changed):
            if (image := changed[number]) is None:
                images.pop(number, None)
            else:
                images[number] = image
        last = next(reversed(old.keys()), 0)  # type: ignore[call-overload]
        if any(number not in old and number < last for number in changed):
            images = {number: images[number] for number in sorted(images)}
        roster, known = Roster(images, names), dict(vars(self))
        pairs = [(old[n], new) for n, new in changed.items() if new and n in old]
        if len(pairs) < len(changed):
            return roster

        def same(field: str) -> bool:
            return all(getattr(was, field) == getattr(now, field) for was, now in pairs)

        for name, field in (("whales", "whale"), ("by_survey", "survey")):
            if name in known and same(field):
                vars(roster)[name] = groups = dict(known[name])
                for key in {getattr(now, field) for _, now in pairs}:
                    groups[key] = [images[image.id] for image in groups[key]]
        if "frame_mates" in known and same("photograph"):
            vars(roster)["frame_mates"] = self.frame_mates
        if "surveys" in known and same("survey") and same("date") and names == self.survey_names:
            vars(roster)["surveys"] = self.surveys
        return roster
