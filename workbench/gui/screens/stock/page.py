"""A page of the report, in the theme's colours. Its figures keep their own white ground."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QTextBrowser

from workbench.gui.screens.report import in_theme


class Page(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._html = ""
        self.setOpenLinks(False)
        self.setAccessibleName(name)

    def show_html(self, html: str) -> None:
        self._html = html
        self.setHtml(in_theme(html, self.palette()))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() is QEvent.Type.PaletteChange and self._html:
            self.show_html(self._html)
