"""Which of an image's position and altitude a card's EXIF or track may replace."""

import json
from dataclasses import asdict

from workbench.catalog.card.places import EXIF, Place
from workbench.catalog.transaction import Values

PLACE_PARTS = {"position_from": ("latitude", "longitude"), "altitude_from": ("altitude_m",)}


def placed(held: Values, place: Place, revise: bool = True) -> Values:
    """Fill blanks and better plain GPS altitude; a table's values stay.

    With `revise`, also replace what an earlier track or launch height gave. Such a value goes if
    its track no longer covers the frame, as after the clocks were put right.
    """
    extra, given = json.loads(held["extra"]), asdict(place)
    values: Values = {}
    for source, columns in PLACE_PARTS.items():
        blank = all(held.get(column) is None for column in columns)
        free = blank or (revise and source in extra)
        withdrawn = place.track is not None and extra.get(source, "").startswith(place.track)
        if source == "altitude_from" and not blank:
            if given[source] == EXIF and not withdrawn:
                continue
            if held["altitude_m"] == place.gps_m:
                free = True
            elif extra.get(source) == EXIF and place.gps_m is not None:
                free = False  # a table has corrected it since
        if free and (given[source] or withdrawn):
            values |= {column: given[column] for column in columns}
            extra[source] = given[source]
    if not values:
        return {}
    return values | {"extra": json.dumps({k: v for k, v in extra.items() if v is not None})}
