"""The curator's mending, for any screen to offer. Each asks, previews, and only then writes."""

from collections.abc import Callable, Collection
from typing import TypeVar

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from estimators.errors import InputError, counted
from workbench.catalog import curation, mending, merging
from workbench.catalog.records import Image, MatchState
from workbench.catalog.snapshot import Snapshot
from workbench.gui.session import Session
from workbench.gui.widgets.layout import label, named
from workbench.gui.widgets.mend_form import MendForm
from workbench.gui.widgets.preview_dialog import Action, PreviewDialog, confirm_action

T = TypeVar("T")


def mend_images(parent: QWidget, session: Session, image_ids: Collection[int]) -> None:
    ids = frozenset(image_ids)

    def look(snapshot: Snapshot) -> tuple[Snapshot, Image]:
        _ = snapshot.roster.surveys  # worked out here, and not on the window's thread
        return snapshot, merging.images_of(snapshot, ids)[0]

    def ask(found: tuple[Snapshot, Image]) -> None:
        form = MendForm(*found)

        def plan() -> Action:
            mend = form.mend()
            return lambda catalog, person: mending.mend_images(catalog, person, ids, mend)

        which = counted(len(ids), "image")
        about = label(f"Tick what is to change in {which}. The rest stays as it is.")
        PreviewDialog(parent, session, f"Mend {which}", "Mend", plan, [about, form])

    _as_curator(session, look, ask)


def merge_whales(parent: QWidget, session: Session, image_id: int, other_image_id: int) -> None:
    def look(snapshot: Snapshot) -> str:
        one, two = (merging.images_of(snapshot, [i])[0] for i in (image_id, other_image_id))
        if obstacle := merging.merge_obstacle(snapshot, one, two):
            raise InputError(obstacle)
        return f"{snapshot.label(one.whale)} and {snapshot.label(two.whale)}"

    def ask(whales: str) -> None:
        reason = named(QLineEdit(), "Reason for the merge")
        reason.setPlaceholderText("Why are these one whale?")
        about = label(
            f"This joins {whales} on your word, without blind review. The link is labelled as the "
            "curator's, and the report says how many recaptures rest on such links. If both have "
            "pictures, consider proposing a match instead.",
            wrap=True,
        )

        def plan() -> Action:
            why = reason.text()
            return lambda own, person: merging.merge(own, person, image_id, other_image_id, why)

        PreviewDialog(parent, session, "Merge two whales", "Merge", plan, [about, reason])
        reason.setFocus()

    _as_curator(session, look, ask)


def split_images(parent: QWidget, session: Session, image_ids: Collection[int]) -> None:
    ids = frozenset(image_ids)

    def look(snapshot: Snapshot) -> str:
        chosen, _ = merging.parts_of_split(snapshot, ids)
        return f"Split {counted(len(chosen), 'image')} from {snapshot.label(chosen[0].whale)}"

    def ask(title: str) -> None:
        different = QCheckBox("Judge them different whales")
        different.setToolTip("No match or imported ID can then join the two parts again")

        def plan() -> Action:
            apart = different.isChecked()
            return lambda catalog, person: merging.split(catalog, person, ids, apart)

        dialog = PreviewDialog(parent, session, title, "Split", plan, [different])
        different.toggled.connect(dialog.rehearse)
        dialog.rehearse()

    _as_curator(session, look, ask)


def withdraw_match(parent: QWidget, session: Session, match_id: int) -> None:
    rule_on_match(parent, session, match_id, MatchState.UNCONFIRMED)


def rule_on_match(parent: QWidget, session: Session, match_id: int, ruling: MatchState) -> None:
    title, verb = {
        MatchState.UNCONFIRMED: (f"Withdraw match {match_id}", "Withdraw"),
        MatchState.DIFFERENT: (
            f"Judge the whales of match {match_id} different",
            "Judge different",
        ),
        MatchState.REOPENED: (f"Send match {match_id} for blind review", "Send for review"),
    }[ruling]

    def ask(_: None) -> None:
        confirm_action(
            parent,
            session,
            title,
            verb,
            lambda c, person: curation.rule(c, person, match_id, ruling),
        )

    _as_curator(session, lambda _: None, ask)


def toggle_name_link(parent: QWidget, session: Session, image_id: int) -> None:
    """Withdraw the link that an import asserted for this image, or restore it."""

    def look(snapshot: Snapshot) -> Image:
        (image,) = merging.images_of(snapshot, [image_id])
        if not image.given_name:
            raise InputError(f"Image {image_id} has no imported ID.")
        return image

    def ask(image: Image) -> None:
        verb = "Withdraw" if image.name_linked else "Restore"
        confirm_action(
            parent,
            session,
            f"{verb} the link of image {image_id} to {image.given_name}",
            verb,
            lambda c, person: curation.link_by_name(c, person, image_id, not image.name_linked),
        )

    _as_curator(session, look, ask)


def _as_curator(session: Session, look: Callable[[Snapshot], T], ask: Callable[[T], None]) -> None:
    """Refuse before anything is typed, rather than after."""
    person = session.person

    def work() -> T:
        snapshot = session.catalog.snapshot()
        curators = {own.id: own.name for own in snapshot.people.values() if own.curator}
        if person.id not in curators:
            raise InputError(f"Only a curator can do this: {', '.join(curators.values())}.")
        return look(snapshot)

    session.read(work, ask)
