"""Where a curator chooses the lab's rules and the widths."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from estimators.lengths.grades import Lab
from workbench.catalog.lengths.method import Method, method_of, set_method
from workbench.catalog.lengths.turns import rule_text
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import label, named


def ask_rules(parent: QWidget, session: Session) -> None:
    if session.person.curator:
        session.read(
            lambda: method_of(session.catalog.snapshot().settings),
            lambda method: _show(parent, session, method),
        )
    else:
        session.refused.emit("Only a curator can set the rules for measuring.")


def _show(parent: QWidget, session: Session, method: Method) -> None:
    labs = named(QComboBox(), "Lab")
    labs.addItems([f"{lab}: {rule_text(lab)}" for lab in Lab])
    labs.setCurrentIndex(list(Lab).index(method.lab))
    widths = named(QLineEdit(", ".join(f"{own * 100:g}" for own in method.fractions)), "Widths")

    def store() -> None:
        lab, typed = list(Lab)[labs.currentIndex()], widths.text()
        session.write(
            lambda catalog, by: set_method(catalog, by, lab, typed),
            lambda _: session.rewound.emit(),
        )

    parts = [
        label("Whose grades and repeats apply. A round already begun keeps its own.", wrap=True),
        labs,
        label("Widths, as percentages of the length from the rostrum. Empty for none.", wrap=True),
        widths,
    ]
    dialogs.form(parent, "Rules for measuring", parts, "Set", store)
