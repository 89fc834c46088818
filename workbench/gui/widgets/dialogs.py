"""Small dialogs. Each is opened without blocking, and calls back if it is accepted."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QMessageBox,
    QWidget,
)

from workbench.gui.widgets.layout import Part, column, label

_Buttons = QDialogButtonBox.StandardButton


def message_box(parent: QWidget, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def confirm(parent: QWidget, question: str, verb: str, then: Callable[[], object]) -> None:
    form(parent, verb, [label(question, wrap=True)], verb, then)


def form(
    parent: QWidget,
    title: str,
    parts: Sequence[Part],
    verb: str | None = None,
    then: Callable[[], object] = lambda: None,
) -> QDialog:
    """With no verb there is nothing to accept, and the dialog only has Close."""
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(460)
    buttons = QDialogButtonBox(_Buttons.Ok | _Buttons.Cancel if verb else _Buttons.Close)
    if verb:
        buttons.button(_Buttons.Ok).setText(verb)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.accepted.connect(then)
    dialog.setLayout(column(*parts, buttons, margin=16))
    dialog.open()
    return dialog


def ask_name(
    parent: QWidget, known: Sequence[str], usual: str, then: Callable[[str], object]
) -> QDialog:
    names = QComboBox(editable=True)
    names.setAccessibleName("Your name")
    names.setCompleter(None)  # type: ignore[arg-type]  # a new 'Ann' must not become 'Anna'
    names.addItems(known)
    names.setCurrentText(usual if usual in known else "")
    why = label(
        "Choose your name, or type it if you are new here. Your work is recorded under it, and "
        "each match needs reviews from different people.",
        wrap=True,
    )
    dialog = form(
        parent, "Who is working?", [why, names], "Continue", lambda: then(names.currentText())
    )
    names.setFocus()
    if edit := names.lineEdit():
        edit.selectAll()
    return dialog


def choose_folder(parent: QWidget, title: str, then: Callable[[Path], object]) -> None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.Directory)
    dialog.fileSelected.connect(lambda path: then(Path(path)))
    dialog.open()


def choose_files(
    parent: QWidget, title: str, kinds: str, then: Callable[[list[Path]], object]
) -> None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.ExistingFiles)
    dialog.setNameFilter(f"{kinds};;All files (*)")
    dialog.filesSelected.connect(lambda paths: then([Path(path) for path in paths]))
    dialog.open()


def choose_new_file(
    parent: QWidget, title: str, suggested: str, then: Callable[[Path], object]
) -> None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.AnyFile)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(suggested).suffix)
    dialog.selectFile(suggested)
    dialog.fileSelected.connect(lambda path: then(Path(path)))
    dialog.open()


def _file_dialog(parent: QWidget, title: str, mode: QFileDialog.FileMode) -> QFileDialog:
    dialog = QFileDialog(parent, title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(mode)
    return dialog
