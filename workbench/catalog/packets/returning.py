"""Take a packet's answers in, as one write. Doing so again changes nothing."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from sqlalchemy import select

from catalog_schema.tables import packet_items, packets
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.packets import taking
from workbench.catalog.packets.format import Answers, Kind
from workbench.catalog.packets.intake import Account, Intake, Item, SetAsideError
from workbench.catalog.people import require_curator
from workbench.catalog.records import Person
from workbench.catalog.rehearsal import staged

_TAKERS: dict[Kind, tuple[str, Callable[[Intake, Item, Any], bool]]] = {
    Kind.REVIEW: ("Match", taking.take_review),
    Kind.SCORE: ("Image", taking.take_scores),
    Kind.MATCH: ("Search for image", taking.take_search),
}


def preview(catalog: Catalog, curator: Person, answers: Answers) -> Account:
    """The real taking-in, rolled back."""
    with staged(catalog) as stage:
        return take_in(stage, curator, answers)


def take_in(catalog: Catalog, curator: Person, answers: Answers) -> Account:
    """Reviews cannot be undone from here: only its reviewer may take a review back."""
    catalog.snapshot()  # most of the loading, before the lock is taken
    with catalog.write(curator.name, "packet", undoable=not answers.reviews) as tx:
        require_curator(tx, curator)
        now = catalog.snapshot(tx.connection)
        if (packet := tx.get(packets, token=answers.token)) is None:
            raise InputError(_unknown(answers, now.settings["code"]))
        person, kind = now.people[packet.person_id], Kind(packet.kind)
        account = Account(packet.id, person.name, kind)
        intake = Intake(catalog, tx, now, person, json.loads(packet.terms), account)
        items = {}
        for row in tx.connection.execute(select(packet_items).filter_by(packet_id=packet.id)):
            item = Item(row.item, json.loads(row.sent), json.loads(row.returned or "{}"), row.done)
            items[item.sent.get("number", item.id)] = item
        _require_asked(intake, items, answers)
        _note_changes(intake)
        for answer in answers.of(kind):
            _take(intake, items[answer.item], answer, answers.written)
        account.left = sum(not item.done for item in items.values())
        account.changes = bool(tx.changes)
        tx.summary = f"Took in {kind.counted(account.taken)} of {person.name}'s packet {packet.id}"
    return account


def _take(intake: Intake, item: Item, answer: object, written: str) -> None:
    account = intake.account
    noun, take = _TAKERS[account.kind]
    if written < item.returned.get("written", ""):  # a later file has been taken in
        account.already += 1
        return
    clashes = len(account.set_aside)
    try:
        if take(intake, item, answer):
            account.taken += 1
        elif len(account.set_aside) == clashes:
            account.already += 1
    except SetAsideError as why:
        account.set_aside.append(f"{noun} {item.id}: {why}.")
        item.done = True
    returned = json.dumps({**item.returned, "written": written}, sort_keys=True)
    key = {"packet_id": account.packet, "item": item.id}
    intake.tx.put(packet_items, key, returned=returned, done=item.done)


def _require_asked(intake: Intake, items: dict[int, Item], answers: Answers) -> None:
    kind = intake.account.kind
    if (
        any(answers.of(other) for other in Kind if other is not kind)
        or any(answer.item not in items for answer in answers.of(kind))
        or not all(taking.check_search(intake, items[own.item], own) for own in answers.searches)
    ):
        raise InputError(
            f"This file answers something that {intake.person.name} was not sent in packet "
            f"{intake.account.packet}, so none of it was taken in. Ask them to write it again."
        )


def _note_changes(intake: Intake) -> None:
    notes = intake.account.notes
    if intake.person.retired:
        notes.append(
            f"{intake.person.name} has since been retired. Their work counts all the same."
        )
    if hashlib.sha256(intake.before.protocol.text.encode()).hexdigest() != intake.terms["protocol"]:
        notes.append(
            "The protocol has changed since the packet was made. The answers count under today's, "
            "and scores of a zone that it lacks are left out."
        )


def _unknown(answers: Answers, code: str) -> str:
    if answers.code != code:
        return (
            f"These answers are for another catalogue, whose whales are numbered {answers.code}-…; "
            f"this one's are {code}-…. Nothing was changed."
        )
    return (
        "This catalogue has no record of the packet that these answers are for. It was made from "
        "another copy, or after the backup that this one was restored from. Take them in to the "
        "copy that made it, or send a new packet. Nothing was changed."
    )
