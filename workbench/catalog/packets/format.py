"""What a packet and its answers hold. This is a promise: any change needs a new VERSION."""

import datetime as dt
from collections.abc import Collection, Hashable
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from estimators.errors import InputError, counted
from estimators.scores import Scores, Zone, ZoneScore
from workbench.catalog.packets.strict import Between, FaultError, Like
from workbench.catalog.protocol import parse_protocol
from workbench.catalog.records import Phase, Role

VERSION = 1
MOST_ITEMS, MOST_IMAGES, MOST_PAIRS = 10_000, 30_000, 1_000_000
LONGEST_SIDE = 8_192  # pixels

_ZONE, _QUALITY, _MARKS = "(mb|lb|r|f)", "([12][+-]|3)", "([HMU][+-]|U|X)"
_DAY = "[12][0-9]{3}-[0-9]{2}-[0-9]{2}"
Number = Annotated[int, Between(1, 99_999_999)]
Numbers = Annotated[list[Number], Between(1, MOST_IMAGES)]
Name = Annotated[str, Like(r"(?=.*\S)[^\x00-\x1f\ud800-\udfff]{1,500}")]
Token = Annotated[str, Like("[0-9a-f]{32}")]
Moment = Annotated[str, Like(_DAY + r"T[0-9:]{8}\.[0-9]{6}\+00:00")]
ScoreTexts = Annotated[list[Annotated[str, Like(f"{_ZONE} {_QUALITY} {_MARKS}")]], Between(0, 4)]
Fraction = Annotated[float, Between(0, 1)]


class Kind(StrEnum):
    REVIEW = "review"
    SCORE = "score"
    MATCH = "match"

    def counted(self, number: int) -> str:
        nouns = {"review": ("match", "matches"), "match": ("search", "searches")}
        return counted(number, *nouns.get(self, ("image", "images")))


@dataclass(frozen=True)
class SentImage:
    id: Number
    whale: Number | None  # only for a reviewer, who sees a whale's images together
    survey: Name
    date: Annotated[str, Like(_DAY)]
    time: Annotated[str, Like("[0-9:.]{1,20}")] | None
    role: Role | None
    scores: ScoreTexts
    picture: Annotated[str, Like("[0-9a-f]{64}")]  # the SHA-256 of its JPEG
    width: Annotated[int, Between(1, LONGEST_SIDE)]
    height: Annotated[int, Between(1, LONGEST_SIDE)]
    upright: bool  # a crop from rostrum to notch, on which the zones can be drawn


@dataclass(frozen=True)
class SentMatch:
    id: Number
    phase: Phase
    image: Number
    other_image: Number


@dataclass(frozen=True)
class SentSearch:
    """Each subject is known by its first image."""

    query: Number
    candidates: Numbers
    ranked: bool


@dataclass(frozen=True)
class SentExample:
    image: Number
    zone: Annotated[str, Like(_ZONE)]
    grade: Annotated[str, Like(f"{_QUALITY}|{_MARKS}")]


@dataclass(frozen=True)
class Manifest:
    token: Token
    kind: Kind
    person: Name
    catalogue: Name
    code: Annotated[str, Like("[A-Za-z0-9]{1,20}")]
    simulated: bool
    protocol: Annotated[str, Like(r"[^\x00\ud800-\udfff]{1,20000}")]
    images: Annotated[list[SentImage], Between(1, MOST_IMAGES)]
    matches: Annotated[list[SentMatch], Between(0, MOST_ITEMS)]
    to_score: Annotated[list[Number], Between(0, MOST_ITEMS)]
    blind: bool  # some may be second scores, so no image has its own number or date
    examples: Annotated[list[SentExample], Between(0, MOST_ITEMS)]
    phase: Phase | None
    subjects: Annotated[list[Numbers], Between(0, MOST_IMAGES)]
    searches: Annotated[list[SentSearch], Between(0, MOST_ITEMS)]

    @property
    def items(self) -> list[int]:
        return [*(m.id for m in self.matches), *self.to_score, *(s.query for s in self.searches)]

    @property
    def pairs(self) -> int:
        return sum(len(search.candidates) for search in self.searches)


@dataclass(frozen=True)
class ReviewAnswer:
    item: Number
    confidence: Annotated[int, Between(0, 100)]
    stamp: Token  # new each time that the match is answered, and owing nothing to the confidence


@dataclass(frozen=True)
class ScoreAnswer:
    item: Number
    scores: ScoreTexts
    role: Role | None


@dataclass(frozen=True)
class DrawnRing:
    image: Number
    x: Fraction
    y: Fraction
    radius: Annotated[float, Between(1e-9, 1)]


@dataclass(frozen=True)
class Found:
    candidate: Number
    rings: Annotated[list[DrawnRing], Between(0, 1_000)]


@dataclass(frozen=True)
class SearchAnswer:
    item: Number
    viewed: Annotated[int, Between(0, MOST_IMAGES)]
    found: Annotated[list[Found], Between(0, MOST_IMAGES)]


@dataclass(frozen=True)
class Answers:
    """All that has been answered so far, so that each file stands in for those before it."""

    token: Token
    code: Annotated[str, Like("[A-Za-z0-9]{1,20}")]
    written: Moment
    reviews: Annotated[list[ReviewAnswer], Between(0, MOST_ITEMS)]
    scores: Annotated[list[ScoreAnswer], Between(0, MOST_ITEMS)]
    searches: Annotated[list[SearchAnswer], Between(0, MOST_ITEMS)]

    def of(self, kind: Kind) -> list[ReviewAnswer] | list[ScoreAnswer] | list[SearchAnswer]:
        if kind is Kind.REVIEW:
            return self.reviews
        return self.scores if kind is Kind.SCORE else self.searches


def score_texts(scores: Scores) -> list[str]:
    return [f"{zone.value} {scores[zone]}" for zone in Zone if zone in scores]


def scores_of(texts: Collection[str]) -> dict[Zone, ZoneScore]:
    parts = (text.partition(" ") for text in texts)
    return {Zone(zone): ZoneScore.parse(score) for zone, _, score in parts}


def check_manifest(manifest: Manifest) -> None:
    """That its parts agree with each other."""
    m = manifest
    sizes = {Kind.REVIEW: len(m.matches), Kind.SCORE: len(m.to_score), Kind.MATCH: len(m.searches)}
    _require(0 < sizes[m.kind] == len(m.items), "it must hold work of its own kind alone")
    _require(m.pairs <= MOST_PAIRS, f"it has more than {MOST_PAIRS:,} pairs")
    _require((m.phase is None) != bool(m.searches), "a phase goes with searches")
    images, subjects = [i.id for i in m.images], [own[0] for own in m.subjects]
    lists = (images, subjects, m.items, *m.subjects, *(s.candidates for s in m.searches))
    _require(all(map(_distinct, lists)) and _distinct(m.examples), "it lists something twice")
    used = {*m.to_score, *(e.image for e in m.examples), *(i for own in m.subjects for i in own)}
    used |= {image for match in m.matches for image in (match.image, match.other_image)}
    _require(used <= set(images), "it refers to an image that it lacks")
    _require(all(own.image != own.other_image for own in m.matches), "a match needs two images")
    known = set(subjects)
    _require(sum(map(len, m.subjects)) <= len(images), "it gives an image to two whales")
    for search in m.searches:
        _require(known.issuperset([search.query, *search.candidates]), "a search lacks a whale")
        _require(search.query not in search.candidates, "a whale is its own candidate")
    try:
        for image in m.images:
            dt.date.fromisoformat(image.date)
    except ValueError:
        raise FaultError("an image's date is no day of the calendar") from None
    try:
        zones = parse_protocol(m.protocol).zones
    except InputError as error:
        raise FaultError(str(error)[:200].rstrip(".")) from None
    except (ValueError, RecursionError):
        raise FaultError("its protocol cannot be read") from None
    _require(bool(zones) or not m.to_score, "its protocol has no zones to score")


def check_answers(answers: Answers) -> None:
    lists = [[own.item for own in answers.of(kind)] for kind in Kind]
    lists += [[found.candidate for found in own.found] for own in answers.searches]
    _require(all(map(_distinct, lists)), "it answers something twice")
    once = all(len(scores_of(own.scores)) == len(own.scores) for own in answers.scores)
    _require(once, "it scores a zone twice")


def _distinct(values: Collection[Hashable]) -> bool:
    return len(set(values)) == len(values)


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise FaultError(otherwise)
