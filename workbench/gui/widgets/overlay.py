"""Lay the left picture over the right, steadily or by turns.

Reviewers use this too, so it shows no mark that the computer found, nor how many.
"""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, QSizeF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QTransform

from workbench.catalog.ranking.index import Index
from workbench.catalog.records import Image
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.picture_view import Layer, PictureView
from workbench.gui.widgets.view_tools import WAYS, Groups
from workbench.gui.widgets.viewpoint import Placement

_FLICKER_MS = 450  # each picture's turn; well under three flashes a second
_STEP = 2  # pixels of the view, so that nudges are finer when zoomed

_Pair = tuple[Image, Image]


class Overlay(QObject):
    def __init__(self, session: Session, left: PictureView, right: PictureView) -> None:
        super().__init__(right)
        self._session, self._left, self._right = session, left, right
        self._mode = ""
        self._pair: _Pair | None = None
        self._by_marks: QTransform | None = None
        self._looking = self._left_showing = False
        self._nudge = QTransform()
        self._grip: QPointF | None = None
        self._timer = QTimer(self, interval=_FLICKER_MS)
        self._timer.timeout.connect(self._flip)
        for view in (left, right):
            view.changed.connect(self._update)
        right.installEventFilter(self)

    def groups(self) -> Groups:
        def nudging(title: str, key: str, move: QTransform) -> Command:
            tip = "Or drag the right picture with Shift held."
            return Command(f"Nudge: {title}", partial(self._move, move), (key,), True, tip)

        steady = "The left picture, half transparent, aligned over the right."
        by_turns = "The two pictures by turns, aligned: a mark on only one of them blinks."
        return {
            "Overlay": [
                Command("Overlay the two", partial(self._toggle, "Overlay"), ("O",), tip=steady),
                Command("Flicker the two", partial(self._toggle, "Flicker"), ("G",), tip=by_turns),
                *(
                    nudging(way.lower(), f"Alt+{way}", QTransform().translate(_STEP * x, _STEP * y))
                    for way, (x, y) in WAYS.items()
                ),
                nudging("clockwise", "Alt+Shift+Right", QTransform().rotate(0.5)),
                nudging("anticlockwise", "Alt+Shift+Left", QTransform().rotate(-0.5)),
                nudging("larger", "Alt+Shift+Up", QTransform().scale(1.01, 1.01)),
                nudging("smaller", "Alt+Shift+Down", QTransform().scale(1 / 1.01, 1 / 1.01)),
                Command("Take back the nudges", self._forget_nudges, ("Shift+O",)),
            ]
        }

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        if event.type() is QEvent.Type.MouseButtonPress:
            shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._grip = event.position() if shifted and self._pair else None
            return self._grip is not None
        if event.type() is QEvent.Type.MouseMove and self._grip is not None:
            moved, self._grip = event.position() - self._grip, event.position()
            self._move(QTransform.fromTranslate(moved.x(), moved.y()))
            return True
        return False

    def _toggle(self, mode: str) -> None:
        self._mode = "" if mode == self._mode else mode
        self._left_showing = True
        if self._mode == "Flicker":
            self._timer.start()
        else:
            self._timer.stop()
        self._right.say("")
        self._update()
        if self._mode and not self._pair:
            self._session.said.emit(f"{mode} needs a picture on each side.")

    def _flip(self) -> None:
        if self._right.isVisible():
            self._left_showing = not self._left_showing
            self._draw()

    def _update(self) -> None:
        one, other = self._left.image, self._right.image
        pair = (
            (one, other) if self._mode and one and other and one.aspect and other.aspect else None
        )
        if pair != self._pair:
            self._pair, self._by_marks, self._nudge = pair, None, QTransform()
            self._looking = pair is not None
            if pair:
                self._session.count(partial(self._align, pair), partial(self._aligned, pair))
        self._draw()

    def _align(self, pair: _Pair) -> QTransform | None:
        """On a worker, which passes over any pair that has gone by."""
        found = pair == self._pair and Index(self._session.catalog).evidence(pair[:1], pair[1:])
        if not found:
            return None
        (a, b, x), (c, d, y) = found[2].alignment.tolist()
        return QTransform(a, c, b, d, x, y)

    def _aligned(self, pair: _Pair, by_marks: QTransform | None) -> None:
        if pair == self._pair:
            self._by_marks, self._looking = by_marks, False
            self._draw()

    def _by_frames(self, pair: _Pair) -> QTransform:
        """Middle on middle and longer side along longer side, as each is turned; no stretching."""

        def turned(image: Image, view: PictureView) -> QTransform:
            size = QSizeF(image.aspect or 1, 1).scaled(1, 1, Qt.AspectRatioMode.KeepAspectRatio)
            return Placement(size, view.angle, QSizeF()).turned

        return turned(pair[0], self._left) * turned(pair[1], self._right).inverted()[0]

    def _move(self, move: QTransform) -> None:
        """`move` is in the view's pixels, about its middle."""
        if self._pair is None or (to_view := self._right.to_view) is None:
            self._session.said.emit("There is nothing to nudge. O overlays the two; G flickers.")
            return
        middle = QRectF(self._right.rect()).center()
        centred = to_view * QTransform.fromTranslate(-middle.x(), -middle.y())
        self._nudge = self._nudge * centred * move * centred.inverted()[0]
        self._draw()

    def _forget_nudges(self) -> None:
        self._nudge = QTransform()
        self._draw()

    def _draw(self) -> None:
        layer = None
        if pair := self._pair:
            if self._by_marks is None:
                alignment, how = self._by_frames(pair), "by the pictures' frames"
            else:
                alignment, how = self._by_marks, "by shared marks"
            how += " for now" * self._looking + ", then by hand" * (not self._nudge.isIdentity())
            opacity = float(self._left_showing) if self._mode == "Flicker" else 0.5
            caption = f"{self._mode}, aligned {how}. Alt+arrows nudge."
            layer = Layer(pair[0], self._left.adjustment, alignment * self._nudge, opacity, caption)
        self._right.layer = layer
        self._right.update()
