"""The commands that move, turn and adjust pictures."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPointF

from estimators.scores import Zone
from workbench.gui.commands import Command
from workbench.gui.widgets.picture_view import PictureView
from workbench.gui.widgets.viewpoint import Viewpoint
from workbench.vision.adjustment import Adjustment
from workbench.vision.anatomy import ZONE_SPANS

Groups = dict[str, list[Command]]
"""Commands, under the name of their button in a toolbar."""

WAYS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}
_PAN = 0.1  # of the view
_NO_ZONES = "Zones are known only in an upright picture, head up. Crop it, or turn it with T."


class ViewTools:
    """`chosen` gives the views to work on; zoom and pan go to its last. A reset is for `every`."""

    def __init__(
        self,
        chosen: Callable[[], Sequence[PictureView]],
        every: Callable[[], Sequence[PictureView]],
    ) -> None:
        self._chosen, self._every = chosen, every

    def groups(self) -> Groups:
        def adjusting(title: str, key: str, tip: str = "", **steps: int) -> Command:
            return Command(title, lambda: self._adjust(**steps), (key,), "local" not in steps, tip)

        faint = "Brings out faint scars on a dark back. Press again for more, and again for none."
        unchanged = "Takes off every turn and adjustment. The stored picture is never changed."
        return {
            "Zoom": [
                Command("Zoom in", lambda: self._lead.zoom_by(1.4), ("+", "="), repeats=True),
                Command("Zoom out", lambda: self._lead.zoom_by(1 / 1.4), ("-",), repeats=True),
                Command("Fit the picture", lambda: self._lead.fit(), ("F",)),
                *(
                    Command(f"Pan {way.lower()}", partial(self._pan, way), (f"Shift+{way}",), True)
                    for way in WAYS
                ),
            ],
            "Zone": [
                Command("Look at the next zone", partial(self._step_zone, 1), ("Z",)),
                Command("Look at the previous zone", partial(self._step_zone, -1), ("Shift+Z",)),
                *(
                    Command(f"Look at the {_name(zone)}", partial(self._show, zone), (f"Alt+{n}",))
                    for n, zone in enumerate(ZONE_SPANS, 1)
                ),
            ],
            "Turn": [
                Command("Turn a quarter clockwise", partial(self._turn, 90), ("T",)),
                Command("Turn 15° anticlockwise", partial(self._turn, -15), ("Shift+T",), True),
            ],
            "Light": [
                adjusting("Brighter", "B", brightness=1),
                adjusting("Darker", "Shift+B", brightness=-1),
                adjusting("More contrast", "C", contrast=1),
                adjusting("Less contrast", "Shift+C", contrast=-1),
                adjusting("Local contrast", "K", faint, local=1),
            ],
            "Reset": [Command("Reset the picture", self._reset, ("0", "Alt+0"), tip=unchanged)],
        }

    @property
    def _lead(self) -> PictureView:
        chosen = self._chosen()
        return next((view for view in reversed(chosen) if view.showing), chosen[-1])

    def _pan(self, way: str) -> None:
        self._lead.pan_by(*(_PAN * step for step in WAYS[way]))

    def _adjust(self, **steps: int) -> None:
        for view in self._chosen():
            view.alter(view.adjustment.stepped(**steps), view.angle)

    def _turn(self, degrees: int) -> None:
        self._alter(self._chosen(), lambda view: view.alter(view.adjustment, view.angle + degrees))

    def _reset(self) -> None:
        self._alter(self._every(), lambda view: view.alter(Adjustment(), 0))

    @staticmethod
    def _alter(views: Sequence[PictureView], change: Callable[[PictureView], None]) -> None:
        """Whatever was in the middle of a view stays there."""
        for view, before, old in [(view, view.placement, view.viewpoint) for view in views]:
            change(view)
            if before and (after := view.placement) and after.angle != before.angle:
                middle = (before.to_box.inverted()[0] * after.to_box).map(QPointF(old.x, old.y))
                view.move_to(Viewpoint(old.zoom, middle.x(), middle.y()))

    def _show(self, zone: Zone) -> None:
        views = self._chosen()
        for view in views:
            if zones := _zones(view):
                view.move_to(zones[zone])
        for view in views:
            supposed = "" if view.image and view.image.crop else ", if head up (not cropped)"
            view.say(_name(zone).capitalize() + supposed if _zones(view) else _NO_ZONES)

    def _step_zone(self, step: int) -> None:
        """From the zone nearest the middle. Past either end comes the whole whale."""
        view = next((view for view in reversed(self._chosen()) if _zones(view)), self._lead)
        order, now, zones = [None, *ZONE_SPANS], view.viewpoint, _zones(view)
        apart = {zone: math.dist((now.x, now.y), (at.x, at.y)) for zone, at in zones.items()}
        here = min(apart, key=apart.__getitem__) if zones and now.zoom > 1 else None
        if zone := order[(order.index(here) + step) % len(order)]:
            self._show(zone)
        else:
            for each in self._chosen():
                each.fit()


def _zones(view: PictureView) -> dict[Zone, Viewpoint]:
    placement = view.placement
    return placement.zones(view.image.crop is not None) if placement and view.image else {}


def _name(zone: Zone) -> str:
    return zone.name.lower().replace("_", " ")
