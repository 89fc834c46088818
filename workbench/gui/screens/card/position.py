"""Where the person is on a card, and what has been done there. No widgets."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from estimators.errors import counted
from workbench.catalog.card.frames import Card, Frame, Pass, passes_of
from workbench.catalog.card.places import Flight
from workbench.catalog.card.progress import FramedWhale
from workbench.catalog.ingest.cows import COW_OF
from workbench.catalog.records import day_text


@dataclass
class OpenCard:
    """`known` has the SHA-256 of the frames in the catalogue. Only the worker uses it."""

    card: Card
    known: dict[Frame, str]
    flight: Flight = field(default_factory=Flight)
    undated: dt.date | None = None
    passes: Sequence[Pass] = ()
    whales: Mapping[Frame, Sequence[FramedWhale]] = field(default_factory=dict)
    aside: Collection[Frame] = ()  # the first frames of the passes with nothing to crop
    at_pass: int = 0
    at_frame: int = 0
    fresh: bool = True  # it has yet to go to the first pass that is to do

    @property
    def frames(self) -> Pass:
        return self.passes[self.at_pass]

    @property
    def frame(self) -> Frame:
        return self.frames[self.at_frame]

    @property
    def in_frame(self) -> Sequence[FramedWhale]:
        return self.whales.get(self.frame, ())

    def in_pass(self, frames: Pass) -> list[FramedWhale]:
        return [whale for frame in frames for whale in self.whales.get(frame, ())]

    def regroup(self, gap_seconds: int) -> None:
        """The same frame stays in view."""
        frame = self.frame if self.passes else self.card.frames[0]
        self.passes = passes_of(self.card.frames, gap_seconds)
        self.at_pass = next(n for n, frames in enumerate(self.passes) if frame in frames)
        self.at_frame = self.frames.index(frame)

    def is_done(self, frames: Pass) -> bool:
        return frames[0] in self.aside or any(whale.crop for whale in self.in_pass(frames))

    def next_to_do(self, start: int) -> int | None:
        order = (n % len(self.passes) for n in range(start, start + len(self.passes)))
        return next((n for n in order if not self.is_done(self.passes[n])), None)

    def pass_text(self, frames: Pass) -> str:
        taken = frames[0].exposure.taken
        whales = sum(whale.crop is not None for whale in self.in_pass(frames))
        state = "set aside" if frames[0] in self.aside else "to do"
        return (
            f"{f'{taken.day} {taken:%b %H:%M:%S}' if taken else 'No date'}"
            f"{'  ✓' if self.is_done(frames) else ''}\n"
            f"{counted(len(frames), 'frame')}, {counted(whales, 'whale') if whales else state}"
        )

    def frame_text(self) -> str:
        exposure, place = self.frame.exposure, self.flight.place(self.frame.exposure)
        parts = [f"{self.frame.name} ({self.at_frame + 1} of {len(self.frames)})"]
        if taken := exposure.taken:
            parts.append(f"{day_text(taken)} {taken.time()}")
        if place.latitude is not None:
            parts.append(f"{place.latitude:.5f}, {place.longitude:.5f} ({place.position_from})")
        if place.altitude_m is not None:
            parts.append(f"{place.altitude_m:.1f} m above sea level")
        elif exposure.above_launch_m is not None:
            parts.append(f"{exposure.above_launch_m:.1f} m above launch: give its height (T)")
        if exposure.focal_length_mm:
            parts.append(f"{exposure.focal_length_mm:g} mm")
        if exposure.gimbal_pitch is not None:
            parts.append(f"pitch {exposure.gimbal_pitch:g}°")
        return "  ·  ".join(parts)

    def whale_text(self, whale: FramedWhale) -> str:
        parts = [f"Image {whale.id}", *([whale.role.label] if whale.role else [])]
        if whale.cow:
            cow = next((w for w in self.in_pass(self.frames) if w.key == whale.cow), None)
            parts[-1] += f" of {cow.id}" if cow else ", cow in another frame"
        elif whale.role in COW_OF:
            parts.append("no cow linked")
        return ", ".join(parts if whale.crop else [*parts, "not cropped"])
