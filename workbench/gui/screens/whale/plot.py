"""Positions on parallels and meridians, with one scale in every direction."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from workbench.catalog.whale_page.positions import EARTH_KM, Chart, Position

_LEAST_KM = 5.0  # from the centre to the edge, so that a GPS's wander does not fill the plot
_FEW = 12  # positions; with more, each year is named only once
_MARGIN = 50  # pixels
_Project = Callable[[float, float], QPointF]


def north_text(latitude: float, form: str = "g") -> str:
    return f"{abs(latitude):{form}}° {'S' if latitude < 0 else 'N'}"


def east_text(longitude: float, form: str = "g") -> str:
    longitude = (longitude + 180) % 360 - 180
    return f"{abs(longitude):{form}}° {'W' if longitude < 0 else 'E'}"


class PositionPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.positions: Sequence[Position] = ()
        self._current = -1
        self.setAccessibleName("Plot of the positions")
        self.setMinimumSize(200, 200)

    def show_positions(self, positions: Sequence[Position]) -> None:
        self.positions = positions
        self.update()

    def point_at(self, place: int) -> None:
        self._current = place
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if not self.positions:
                why = "No image has a position.\nImport a table with latitude and longitude."
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, why)
                return
            chart = Chart.around(self.positions)
            places = np.array([chart.place(own.latitude, own.longitude) for own in self.positions])
            room = np.array([self.width(), self.height()]) / 2 - _MARGIN
            scale = float((room / np.abs(places).max(axis=0).clip(_LEAST_KM)).min())  # pixels a km

            def project(latitude: float, longitude: float) -> QPointF:
                east, north = chart.place(latitude, longitude)
                return QRectF(self.rect()).center() + QPointF(east, -north) * scale

            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_grid(painter, chart, project, math.hypot(*(room + _MARGIN)) / scale)
            self._paint_positions(painter, project)
            length, left = _round_down(self.width() / 4 / scale), QPointF(16, 28)
            painter.drawLine(left, left + QPointF(length * scale, 0))
            painter.drawText(left - QPointF(0, 6), f"{length:g} km")

    def _paint_grid(self, painter: QPainter, chart: Chart, project: _Project, km: float) -> None:
        tall = min(math.degrees(km / EARTH_KM), 80)
        south, north = max(chart.latitude - tall, -90), min(chart.latitude + tall, 90)
        wide = min(tall / max(math.cos(math.radians(max(-south, north))), 1e-9), 180)
        west, east = chart.longitude - wide, chart.longitude + wide
        inside = QRectF(self.rect()).adjusted(4, 44, -60, -4)

        def line(points: list[QPointF], text: str, beside: QPointF) -> None:
            painter.setPen(self.palette().midlight().color())
            painter.drawPolyline(points)
            painter.setPen(self.palette().placeholderText().color())
            if first := next((point for point in points if inside.contains(point)), None):
                painter.drawText(first + beside, text)

        for latitude in _ticks(south, north):
            points = [project(latitude, along) for along in np.linspace(west, east, 120).tolist()]
            line(points, north_text(latitude), QPointF(0, -3))
        for longitude in _ticks(west, east):
            points = [
                project(along, longitude) for along in np.linspace(south, north, 120).tolist()
            ]
            line(points, east_text(longitude), QPointF(3, 0))

    def _paint_positions(self, painter: QPainter, project: _Project) -> None:
        ink, years = self.palette().text().color(), set()
        painter.setPen(QPen(ink, 1.5))
        for place, own in enumerate(self.positions):
            point = project(own.latitude, own.longitude)
            painter.setBrush(self.palette().highlight())
            painter.drawEllipse(point, 4, 4)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            if place == self._current:
                painter.drawEllipse(point, 9, 9)
            if len(self.positions) <= _FEW or own.image.date.year not in years:
                years.add(own.image.date.year)
                painter.drawText(point + QPointF(12, 4), str(own.image.date.year))


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max((step for step in (2, 5) if step * power <= value), default=1)


def _ticks(low: float, high: float) -> list[float]:
    step = _round_down((high - low) / 5)
    return [round(n * step, 6) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
