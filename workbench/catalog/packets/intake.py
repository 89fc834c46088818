"""One taking-in of answers, and the account that is given of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.packets.format import Kind
from workbench.catalog.packets.sending import picture_mark
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Transaction, Values


class SetAsideError(InputError):
    """An answer that the catalogue has no place for any more. It is raised before any change."""


@dataclass
class Account:
    """It never holds a confidence, nor anything that follows from one."""

    packet: int
    person: str
    kind: Kind
    taken: int = 0
    already: int = 0
    proposed: int = 0
    left: int = 0
    set_aside: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    changes: bool = False

    @property
    def lines(self) -> list[str]:
        counts = {
            "New answers": self.kind.counted(self.taken),
            "Matches proposed for review": self.proposed,
            "Already taken in": self.already,
            "Set aside, wholly or in part": len(self.set_aside),
            "Still to come": self.left,
        }
        heading = f"Packet {self.packet}, from {self.person}."
        return [heading, *(f"{name}: {count}" for name, count in counts.items() if count)]


@dataclass
class Item:
    """`returned` is what earlier files brought. A taker brings it, and `done`, up to date."""

    id: int
    sent: Values
    returned: Values
    done: bool


@dataclass(frozen=True)
class Intake:
    catalog: Catalog
    tx: Transaction
    before: Snapshot
    person: Person
    terms: Values
    account: Account

    @property
    def joined(self) -> Catalog:
        """For the catalogue's ordinary actions, whose writes become part of this one."""
        return _Joined(self.catalog, self.tx)

    def picture_fault(self, number: int) -> str | None:
        """Why a judgement of the picture that was sent no longer holds for this image."""
        if (image := self.before.images.get(number)) is None:
            return f"image {number} is no longer in the catalogue"
        same = picture_mark(self.catalog, image)[0] == self.terms["pictures"][str(number)][0]
        return None if same else f"image {number} has another photograph now"

    def require_pictures(self, *images: int) -> None:
        if fault := next(filter(None, map(self.picture_fault, images)), None):
            raise SetAsideError(fault)

    def looks_as_sent(self, number: int) -> bool:
        image, was = self.before.images.get(number), self.terms["pictures"][str(number)]
        return image is not None and picture_mark(self.catalog, image) == was


class _Joined(Catalog):
    def __init__(self, real: Catalog, tx: Transaction) -> None:
        vars(self).update(vars(real))
        self._tx = tx

    @contextmanager
    def write(self, *_: Any, **__: Any) -> Iterator[Transaction]:
        yield self._tx
