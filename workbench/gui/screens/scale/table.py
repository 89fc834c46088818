"""Each image's camera, altitude and length, or why it has no scale."""

from workbench.catalog.lengths.overview import Overview
from workbench.catalog.records import Image
from workbench.gui.widgets.listing import Listing
from workbench.gui.widgets.listing_table import ListingTable

_WIDTHS = {"Image": 64, "Taken": 150, "Picture": 120, "Camera": 120, "Altimeter": 80}
_WIDTHS |= {"Reading": 70, "From": 130, "Tilt": 46, "Length ± SE": 112, "Scale": 150}


def cells(data: Overview, image: Image) -> list[str]:
    scale, found = data.scales[image.id], data.lengths.get(image.id)
    length = found.length if found else None
    return [
        str(image.id),
        image.when + (image.time or "")[5:],
        image.photograph.file_name if image.photograph else "(none)",
        scale.camera.name if scale.camera else "",
        scale.altimeter.name if scale.altimeter else "",
        "" if scale.reading_m is None else f"{scale.reading_m:.1f} m",
        scale.reading_from or "",
        "" if scale.tilt is None else f"{scale.tilt:.1f}°",
        f"{length.metres:.2f} ± {length.se:.2f} m" if length else "",
        f"⚠ {fault}" if (fault := scale.fault(image)) else (found and found.fault) or "Ready",
    ]


class ScaleTable(ListingTable):
    def __init__(self, listing: Listing) -> None:
        super().__init__(listing, _WIDTHS)
        self.setAccessibleName("Images and their scales")

    def fill(self, data: Overview) -> None:
        self.rows.show(len(data.ids), lambda place: cells(data, data.images[place]))
