"""The curator's side: make a packet, take its answers in, and list those that are out."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QComboBox, QFormLayout, QPlainTextEdit, QSpinBox

from workbench.catalog.packets import archive, returning, sending
from workbench.catalog.packets.choosing import open_cells
from workbench.catalog.packets.format import MOST_ITEMS, Answers, Kind
from workbench.catalog.packets.intake import Account
from workbench.catalog.records import Person, day_text
from workbench.catalog.search_plan import Cell, SearchPlan
from workbench.gui.packets.desk import file_name
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import Part, current_row, fill, label, named, table
from workbench.gui.widgets.task import run_task
from workbench.gui.workspace import Workspace
from workbench.progress import Progress

T = TypeVar("T")
_KINDS = {
    Kind.REVIEW: "Matches to review",
    Kind.SCORE: "Images to score",
    Kind.MATCH: "Searches to make",
}
_EMAIL_BYTES = 18_000_000  # about 25 MB once it is encoded as an attachment


def make_packet(workspace: Workspace) -> None:
    def look(_: Progress) -> tuple[list[Person], dict[str, Cell]]:
        now = workspace.session.catalog.snapshot()
        cells = {cell.label(now): cell for cell in open_cells(SearchPlan(now))}
        people = (person for person in now.people.values() if not person.retired)
        return sorted(people, key=lambda person: person.curator), cells

    _run(workspace, "Finding work", look, lambda found: _ask(workspace, *found))


def choose_answers(workspace: Workspace) -> None:
    kinds = f"Answers (*{archive.ANSWERS_SUFFIX})"
    dialogs.choose_files(workspace, "Take in answers", kinds, partial(take_answers, workspace))


def take_answers(workspace: Workspace, paths: Sequence[Path]) -> None:
    """One file after another, each with its own preview."""
    if not paths:
        return
    catalog, curator = workspace.session.catalog, workspace.session.person

    def look(_: Progress) -> tuple[Answers, Account]:
        answers = archive.read_answers(paths[0])
        return answers, returning.preview(catalog, curator, answers)

    def ask(found: tuple[Answers, Account]) -> None:
        answers, expected = found
        parts = _account(expected)
        if not expected.changes:
            parts.append(label("There is nothing new in this file.", "strong"))
            dialogs.form(workspace, "Answers", parts).finished.connect(lambda: go_on())
            return
        if expected.kind is Kind.REVIEW:
            parts.append(label("Reviews cannot be undone once they are taken in.", "quiet"))

        def take() -> None:
            work = partial(returning.take_in, catalog, curator, answers)
            _run(workspace, "Taking in", lambda _: work(), partial(taken, expected))

        dialogs.form(workspace, "Take in these answers?", parts, "Take in", take)

    def taken(expected: Account, account: Account) -> None:
        workspace.session.rewound.emit()
        count = account.kind.counted(account.taken)
        workspace.session.said.emit(f"Took in {account.person}'s answers for {count}.")
        if account == expected:
            go_on()
        else:
            parts = [
                label("The catalogue changed after the preview.", "strong"),
                *_account(account),
            ]
            dialogs.form(workspace, "What was taken in", parts).finished.connect(lambda: go_on())

    go_on = partial(take_answers, workspace, paths[1:])
    _run(workspace, "Reading the answers", look, ask)


def list_packets(workspace: Workspace) -> None:
    session = workspace.session

    def show(sent: list[sending.Sent]) -> None:
        if not sent:
            dialogs.form(workspace, "Packets", [label("None yet. Choose Packets, Make a packet.")])
            return
        listed = table("Packets", "Packet", "For", "Work", "Made", "Returned", "State")
        fill(listed, [_cells(packet) for packet in sent])

        def take_back() -> None:
            number = sent[current_row(listed)].id
            session.write(lambda c, by: sending.take_back(c, by, number), session.said.emit)

        hint = "Taking a packet back offers its work to others. Late answers can still be taken in."
        verb = "Take back its work" if any(packet.state == "out" for packet in sent) else None
        parts = [listed, label(hint, "quiet", wrap=True)]
        dialogs.form(workspace, "Packets", parts, verb, take_back).setMinimumWidth(660)

    session.read(lambda: sending.sent_packets(session.catalog), show)


def _cells(packet: sending.Sent) -> list[str]:
    work, made = packet.kind.counted(packet.items), day_text(packet.at.astimezone().date())
    return [str(packet.id), packet.person, work, made, f"{packet.returned:,}", packet.state]


def _ask(workspace: Workspace, people: list[Person], cells: dict[str, Cell]) -> None:
    who, what, where = (named(QComboBox(), name) for name in ("For", "Work", "Surveys"))
    who.addItems([person.name for person in people])
    what.addItems(list(_KINDS.values()))
    where.addItems(["Wherever there is work", *cells])
    where.setEnabled(False)
    what.currentTextChanged.connect(lambda text: where.setEnabled(text == _KINDS[Kind.MATCH]))
    most = named(QSpinBox(), "At most")
    most.setRange(1, MOST_ITEMS)
    most.setValue(50)
    fields = QFormLayout()
    for field in (who, what, where, most):
        fields.addRow(field.accessibleName(), field)

    def draft() -> None:
        person, kind = people[who.currentIndex()], list(_KINDS)[what.currentIndex()]
        given = workspace.session.catalog, person, kind, most.value()
        work = partial(sending.draft_packet, *given, cells.get(where.currentText()))
        _run(workspace, "Making the packet", work, partial(_offer, workspace))

    about = (
        "One file with this person's work and pictures, to be done offline. You will see its size "
        "before it is written. Add someone new under Curate, People."
    )
    dialogs.form(workspace, "Make a packet", [label(about, wrap=True), fields], "Continue", draft)


def _offer(workspace: Workspace, draft: sending.Draft) -> None:
    session = workspace.session

    def write(path: Path) -> None:
        def done(number: int) -> None:
            session.rewound.emit()
            session.said.emit(f"Wrote packet {number} to {path}. Send it to {draft.person.name}.")

        send = partial(sending.send, session.catalog, session.person, draft, path)
        _run(workspace, "Writing the packet", lambda _: send(), done)

    text = draft.description + " That is too large for most email." * (draft.size > _EMAIL_BYTES)
    if draft.manifest.kind is not Kind.REVIEW:
        text += "\n\nNobody else is offered this work until it is returned, or you take it back."
    name = file_name(draft.manifest, archive.PACKET_SUFFIX)
    choose = partial(dialogs.choose_new_file, workspace, "Write the packet", name, write)
    dialogs.confirm(workspace, text, "Write the packet", choose)


def _account(account: Account) -> list[Part]:
    heading, *counts = account.lines
    parts: list[Part] = [label(heading, "strong"), label("\n".join(counts))]
    if remarks := [*(f"Set aside. {why}" for why in account.set_aside), *account.notes]:
        text = named(QPlainTextEdit("\n".join(remarks)), "What was set aside, and notes")
        text.setReadOnly(True)
        text.setTabChangesFocus(True)
        parts.append(text)
    return parts


def _run(
    workspace: Workspace, title: str, work: Callable[[Progress], T], done: Callable[[T], object]
) -> None:
    run_task(workspace, title, work, done, workspace.session.fail)
