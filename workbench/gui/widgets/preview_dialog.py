"""Ask what an action needs, show what it would change, and only then carry it out."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QLineEdit,
    QScrollArea,
    QWidget,
)

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.preview import Preview, carry_out, preview
from workbench.catalog.records import Person
from workbench.gui.session import Session
from workbench.gui.widgets.layout import Part, card, column, holder, label, named

Action = Callable[[Catalog, Person], object]
_Buttons = QDialogButtonBox.StandardButton


class PreviewDialog(QDialog):
    """`plan` reads the fields and gives the action. A refusal leaves them as they were typed."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        title: str,
        verb: str,
        plan: Callable[[], Action],
        fields: Sequence[Part] = (),
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.setMinimumWidth(680)
        self._session, self._verb, self._plan = session, verb, plan
        self._shown: tuple[Action, Preview] | None = None
        self._request = 0
        self._writing = False
        self._heading, self._lines = label(kind="strong", wrap=True), label(wrap=True)
        area = named(QScrollArea(), "What will change")
        area.setWidget(card(column(self._heading, self._lines, None)))
        area.setWidgetResizable(True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setMinimumHeight(290)
        buttons = QDialogButtonBox(_Buttons.Ok | _Buttons.Cancel)
        self._go = buttons.button(_Buttons.Ok)
        self._go.setProperty("primary", True)
        buttons.accepted.connect(self._advance)
        buttons.rejected.connect(self.reject)
        form = self._form = holder(column(*fields))
        self.setLayout(column(form, area, buttons, grow=area, margin=16))
        form.setVisible(bool(fields))
        for edit in form.findChildren(QLineEdit):  # those inside spin boxes and dates too
            edit.textChanged.connect(self._outdate)
        for choice in form.findChildren(QComboBox):
            choice.currentIndexChanged.connect(self._outdate)
        for box in form.findChildren(QAbstractButton):
            box.toggled.connect(self._outdate)
        self._outdate()
        self.open()

    def rehearse(self) -> None:
        self._outdate()
        request, catalog, person = self._request, self._session.catalog, self._session.person
        try:
            action = self._plan()
        except InputError as error:
            self._show(None, error)
            return
        self._say("Working out what would change…", [], enabled=False)

        def done(found: Preview | InputError) -> None:
            if request == self._request:
                self._show(action, found)

        self._session.read(
            lambda: _or_refusal(lambda: preview(catalog, lambda own: action(own, person))), done
        )

    def done(self, result: int) -> None:
        if not self._writing:
            self._request += 1
            super().done(result)

    def _outdate(self) -> None:
        self._request += 1
        self._shown = None
        self._say("", ["Preview shows what would change. Nothing is stored until you confirm."])

    def _say(self, heading: str, lines: Sequence[str], enabled: bool = True) -> None:
        self._heading.setText(heading)
        self._heading.setVisible(bool(heading))
        self._lines.setText("\n".join(lines))
        self._go.setText(self._verb if self._shown else "Preview")
        self._go.setEnabled(enabled)
        self._go.setDefault(True)
        if enabled and not isinstance(self.focusWidget(), (QLineEdit, QComboBox)) and self._shown:
            self._go.setFocus()

    def _show(
        self, action: Action | None, found: Preview | InputError, again: bool = False
    ) -> None:
        self._shown = None
        if isinstance(found, InputError):
            self._say("This cannot be done", [str(found)])
        elif action is None or not found.summary:
            self._say("Nothing would change", ["The catalogue is already as you ask."])
        else:
            self._shown = action, found
            heading = (
                "Nothing was stored: the catalogue has changed. This would now happen"
                if again
                else "What will change"
            )
            lines = [f"•  {line}" for line in found.lines]
            self._say(heading, [*lines, "", f"In the log: {found.summary}"])

    def _advance(self) -> None:
        if self._shown is None:
            self.rehearse()
            return
        action, shown = self._shown

        def write(catalog: Catalog, person: Person) -> Preview | InputError | None:
            try:
                return carry_out(catalog, lambda own: action(own, person), shown)
            except InputError as error:
                return error
            finally:
                self._writing = False

        def done(found: Preview | InputError | None) -> None:
            if found is None:
                self._session.said.emit(f"{shown.summary.rstrip('.')}. Undo takes it back.")
            if request != self._request:
                if found is not None:
                    self._session.refused.emit(f"Not stored: {shown.summary}. Try it again.")
            elif found is None:
                self.accept()
            else:
                self._form.setEnabled(True)
                self._show(action, found, again=True)

        request, self._writing = self._request, True
        self._form.setEnabled(False)
        self._go.setEnabled(False)
        self._session.write(write, done)


def confirm_action(
    parent: QWidget, session: Session, title: str, verb: str, action: Action, about: str = ""
) -> PreviewDialog:
    """For an action that has nothing to ask."""
    fields = [label(about, wrap=True)] if about else []
    dialog = PreviewDialog(parent, session, title, verb, lambda: action, fields)
    dialog.rehearse()
    return dialog


def _or_refusal(work: Callable[[], Preview]) -> Preview | InputError:
    try:
        return work()
    except InputError as error:
        return error
