"""Images as an import would leave them, held in memory until the import is committed."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Self

from sqlalchemy import Connection, select

from catalog_schema import tables
from estimators.scores import Zone, ZoneScore
from workbench.catalog.ingest.batch import DETAILS, Sighting
from workbench.catalog.records import MatchState, folded
from workbench.catalog.snapshot import Snapshot
from workbench.vision.pictures import Picture

AUTOMATIC_KEY = "auto-"
_HEADINGS = {"given_name": "whale_id"}


@dataclass(eq=False)
class Draft:
    """`values` are columns of the images table, but with the survey by name."""

    id: int | None
    origin: str
    values: dict[str, Any]
    scores: dict[Zone, ZoneScore]
    extra: dict[str, str]
    sha256: str | None
    picture: Picture | None = None
    file_name: str | None = None
    aliases: set[str] = field(default_factory=set)  # all that its whale is now called
    ruled_apart: set[str] = field(default_factory=set)  # whales it was matched to in vain
    edited: bool = False

    @classmethod
    def of(cls, sighting: Sighting, key: str, survey: str) -> Self:
        values = dict.fromkeys(DETAILS) | {"time": None, "role": None, "given_name": None}
        values |= _values(sighting) | {"survey": survey, "name_linked": True}
        draft = cls(
            None, sighting.origin, values, dict(sighting.scores), dict(sighting.extra), sha256=None
        )
        draft.values |= {"key": key, "digest": sighting.digest}
        draft._attach(sighting)
        return draft

    def absorb(self, sighting: Sighting, overwrite: bool) -> list[str]:
        """Fill what is blank from a row about the same image, and name what it contradicts."""
        incoming = _values(sighting)
        # EXIF only fills blanks, even under `overwrite`. A new picture's date must agree.
        for name in sighting.from_exif if self.sha256 else sighting.from_exif - {"date"}:
            if self.values.get(name) is not None:
                incoming.pop(name, None)
        if sighting.name in self.aliases and not (overwrite and self.values["given_name"]):
            del incoming["given_name"]
        if "whale_id" in sighting.blanks and self.values["name_linked"]:
            incoming["given_name"] = None
        if "role" in sighting.blanks:
            incoming["role"] = None
        if folded(sighting.survey or "") == folded(self.values["survey"]):
            del incoming["survey"]
        elif sighting.survey and self.values["survey"] == self.values["date"][:4]:
            self.values["survey"] = None  # the year only stood in for a survey
        contradicted = []
        if sighting.name in self.ruled_apart - self.aliases and not overwrite:
            del incoming["given_name"]
            contradicted.append(f"whale_id is '{sighting.name}', a match that was not upheld")
        parts: list[tuple[dict[Any, Any], Any]] = [
            (self.values, incoming),
            (self.scores, sighting.scores),
            (self.extra, sighting.extra),
        ]
        for held, given in parts:
            for name, value in given.items():
                if (old := held.get(name)) == value:
                    continue
                if old is None or overwrite:
                    held[name] = value
                    self.edited = True
                    if held is self.values and name == "given_name":
                        self.values["name_linked"] = True
                else:
                    heading = name.label if isinstance(name, Zone) else _HEADINGS.get(name, name)
                    contradicted.append(
                        f"{heading} is '{value or ''}' here and '{old}' in {self.origin}"
                    )
        if self.sha256 is None and sighting.picture:
            self._attach(sighting)
            self.edited = True
        if self.edited and not contradicted:
            self.values["digest"] = sighting.digest
        return contradicted

    def _attach(self, sighting: Sighting) -> None:
        if picture := sighting.picture:
            self.picture, self.sha256 = picture, picture.sha256
            self.file_name = sighting.file_name or picture.path.name


def _values(sighting: Sighting) -> dict[str, Any]:
    values = {
        "date": sighting.date and sighting.date.isoformat(),
        "time": sighting.time,
        "survey": sighting.survey,
        "given_name": sighting.name,
        "role": sighting.role and sighting.role.value,
        **sighting.details,
    }
    return {name: value for name, value in values.items() if value is not None}


def stored_drafts(connection: Connection, snapshot: Snapshot) -> list[Draft]:
    def aliases(whale: int) -> set[str]:
        return {*snapshot.names(whale), snapshot.label(whale)}

    ruled_apart: dict[int, set[str]] = defaultdict(set)
    for match in snapshot.matches.values():
        if match.state in (MatchState.UNCONFIRMED, MatchState.DIFFERENT):
            one, other = (snapshot.images[i].whale for i in (match.image, match.other_image))
            ruled_apart[one] |= aliases(other)
            ruled_apart[other] |= aliases(one)
    drafts = []
    for row in connection.execute(select(tables.images).order_by(tables.images.c.id)):
        values = row._asdict()
        image = snapshot.images[values.pop("id")]
        del values["photograph_id"]
        values["survey"] = snapshot.roster.survey_names[values.pop("survey_id")]
        drafts.append(
            Draft(
                image.id,
                f"the catalogue's image {image.id}",
                values,
                dict(image.scores),
                json.loads(values.pop("extra")),
                image.photograph.sha256 if image.photograph else None,
                file_name=image.photograph.file_name if image.photograph else None,
                aliases=aliases(image.whale),
                ruled_apart=ruled_apart[image.whale],
            )
        )
    return drafts
