"""Ask for a card's track, the difference between the clocks, and the launch height."""

import datetime as dt
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from estimators.errors import InputError, counted
from workbench.catalog.card.frames import Frame
from workbench.catalog.card.places import Datum, Flight, Track
from workbench.catalog.records import day_text
from workbench.exchange.dates import AmbiguousDatesError, DateOrder
from workbench.exchange.tracks import parse_offset, read_track
from workbench.exchange.values import number
from workbench.gui.commands import Command
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import Part, label, named, row
from workbench.gui.widgets.task import run_task

_DATUMS = {"Not known: leave them out": None, **{d.value.capitalize(): d for d in Datum}}


class FlightForm:
    """Nothing is assumed: a track places no frame until the clocks' difference is typed."""

    def __init__(
        self,
        parent: QWidget,
        frames: Sequence[Frame],
        was: Flight,
        then: Callable[[Flight], object],
    ) -> None:
        self._exposures, self._track = [frame.exposure for frame in frames], was.track
        self._about, self._result = label(wrap=True), label(kind="strong", wrap=True)
        self._about.setMinimumHeight(5 * parent.fontMetrics().lineSpacing())
        self._result.setMinimumHeight(4 * parent.fontMetrics().lineSpacing())
        self._ahead = named(QLineEdit(_offset_text(was.camera_ahead)), "Camera clock minus track")
        self._ahead.setPlaceholderText("-8:00:00 for Alaskan summer time and a track in UTC")
        self._ahead.setToolTip("Hours, minutes and seconds. The frames keep their own times.")
        self._datum = named(QComboBox(), "The track's heights are above")
        self._datum.addItems(list(_DATUMS))
        self._datum.setCurrentIndex(list(_DATUMS.values()).index(was.datum))
        launch = "" if was.launch_m is None else f"{was.launch_m:g}"
        self._launch = named(QLineEdit(launch), "Launch height")
        self._launch.setToolTip("A drone records its height above where it took off.")
        choose = Command("Choose a track…", self._choose, tip="GPX, or a table of positions.")
        button = choose.button()
        button.setAutoDefault(False)
        fields = QFormLayout()
        fields.addRow("Camera's clock minus track's", self._ahead)
        fields.addRow("The track's heights are above", self._datum)
        fields.addRow("Launch point above the sea (m)", self._launch)
        parts: list[Part] = [row(button, None), self._about, fields, self._result]
        self._dialog = dialogs.form(
            parent, "Position and altitude", parts, "Use these", lambda: then(self._flight())
        )
        self._dialog.setMinimumWidth(640)
        for edited in (self._ahead.textChanged, self._launch.textChanged):
            edited.connect(self._show)
        self._datum.currentIndexChanged.connect(self._show)
        self._show()

    def _choose(self) -> None:
        kinds = "Tracks (*.gpx *.csv *.tsv *.txt *.xlsx)"
        dialogs.choose_files(self._dialog, "Track", kinds, lambda paths: self._read(paths[0]))

    def _read(self, path: Path, order: DateOrder | None = None) -> None:
        def take(track: Track) -> None:
            self._track = track
            self._show()
            self._ahead.setFocus()

        def failed(error: BaseException) -> None:
            if isinstance(error, AmbiguousDatesError):
                self._ask_order(path)
            elif isinstance(error, InputError):
                self._result.setText(str(error))
            else:
                raise error

        run_task(self._dialog, "Reading the track", lambda _: read_track(path, order), take, failed)

    def _ask_order(self, path: Path) -> None:
        orders = named(QComboBox(), "Order of day and month")
        orders.addItems(["3 April (day first)", "4 March (month first)"])
        dialogs.form(
            self._dialog,
            "The track's dates",
            [label(f"In {path.name}, 03/04/2011 would mean"), orders],
            "Read it so",
            lambda: self._read(path, list(DateOrder)[orders.currentIndex()]),
        )

    def _flight(self) -> Flight:
        ahead, launch = self._ahead.text().strip(), self._launch.text().strip()
        if self._track and not ahead:
            raise InputError("Type the difference between the clocks, or 0 if they agree.")
        try:
            launch_m = number(launch, -100, 5_000) if launch else None
        except ValueError as error:
            raise InputError(f"The launch height '{launch}' {error}.") from None
        datum = _DATUMS[self._datum.currentText()]
        return Flight(self._track, parse_offset(ahead) if ahead else None, datum, launch_m)

    def _show(self) -> None:
        times = [exposure.taken for exposure in self._exposures if exposure.taken]
        lines = [f"Frames: {_span(times[0], times[-1])}, by the camera's clock."] if times else []
        if track := self._track:
            clock = "UTC" if track.utc else "by its own clock"
            lines += [f"{track.name}: {_span(track.fixes[0].at, track.fixes[-1].at)}, {clock}."]
            lines += track.notes
        self._about.setText("\n".join(lines if track else [*lines, "There is no track yet."]))
        for field in (self._ahead, self._datum):
            field.setEnabled(track is not None)
        try:
            text, sound = self._coverage(self._flight()), True
        except InputError as error:
            text, sound = str(error), False
        self._result.setText(text)
        if buttons := self._dialog.findChild(QDialogButtonBox):
            buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(sound)

    def _coverage(self, flight: Flight) -> str:
        places = [flight.place(exposure) for exposure in self._exposures]
        covered = sum(flight.fix(exposure) is not None for exposure in self._exposures)
        frames = counted(len(places), "frame")
        return (
            (f"The track covers {covered:,} of {frames}.\n" if flight.track else "")
            + f"With a position: {sum(p.latitude is not None for p in places):,} of {frames}. "
            f"With an altitude above sea level: {sum(p.altitude_m is not None for p in places):,}."
        )


def _span(first: dt.datetime, last: dt.datetime) -> str:
    day = "" if first.date() == last.date() else f"{day_text(last)} "
    return f"{day_text(first)} {first:%H:%M:%S} to {day}{last:%H:%M:%S}"


def _offset_text(offset: dt.timedelta | None) -> str:
    if offset is None:
        return ""
    minutes, seconds = divmod(abs(round(offset.total_seconds())), 60)
    return f"{'-' if offset.days < 0 else '+'}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
