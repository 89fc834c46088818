import datetime as dt

import pytest

from estimators.errors import InputError
from workbench.catalog.card.places import Datum, Flight
from workbench.exchange.tracks import parse_offset, read_track
from workbench.vision.exif import Exposure

POINTS = [("02:00:00", 71.0, 179.9, 100), ("02:00:10", 71.1, -179.9, 200), ("02:05:00", 72, 0, 300)]
GPX = '<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{}</trkseg></trk></gpx>'.format(
    "".join(
        f'<trkpt lat="{y}" lon="{x}"><ele>{z}</ele><time>2011-04-20T{t}Z</time></trkpt>'
        for t, y, x, z in POINTS
    )
)
CSV = "date,time,lat,lon,altitude_m\n" + "".join(
    f"2011-04-20,{t},{y},{x},{z}\n" for t, y, x, z in POINTS
)
ZONED = CSV.replace("date,", "").replace("2011-04-20,02", "2011-04-19T18")
for minute in ("00:00", "00:10", "05:00"):
    ZONED = ZONED.replace(f"18:{minute},", f"18:{minute}-08:00,")


def track(tmp_path, text):
    (path := tmp_path / ("t.gpx" if text.startswith("<") else "t.csv")).write_text(text)
    return read_track(path)


@pytest.mark.parametrize("text", [GPX, CSV, ZONED, CSV.replace(",", ";").replace(".", ",")])
def test_a_frame_is_placed_across_midnight_and_the_date_line(tmp_path, text):
    flight = Flight(track(tmp_path, text), parse_offset("-8:00:02"), Datum.SEA)

    def place(*clock):
        found = flight.place(Exposure(dt.datetime(2011, 4, 19, *clock)))
        return found.latitude, found.longitude, found.altitude_m

    assert place(18, 0, 0) == (71.02, 179.94, 120)
    assert place(18, 0, 6) == (71.08, -179.94, 180)
    assert place(18, 4, 58) == (72, 0, 300)
    assert place(17, 59, 57) == place(18, 2, 0) == place(18, 4, 59) == (None, None, None)


def test_a_height_is_used_only_once_it_is_known_what_it_is_above(tmp_path):
    feet, frame = track(tmp_path, CSV.replace("_m", " (ft)")), Exposure(dt.datetime(2011, 4, 20, 2))
    said = [(None, 2), (Datum.SEA, 2), (Datum.LAUNCH, None), (Datum.LAUNCH, 2)]
    heights = [Flight(feet, dt.timedelta(), *own).place(frame).altitude_m for own in said]
    assert heights == [None, 30.48, None, 32.48]
    assert Flight(feet).place(frame).latitude is None  # the clocks have not been compared


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GPX[:-20], "is damaged"),
        (GPX.replace('"71.1"', '"171"'), "point 2"),
        ("<gpx/>", "no point"),
        (CSV.replace("71.1", "north"), "line 3, column lat"),
        (CSV.replace("lon", "x"), "no column 'longitude'"),
        (CSV.replace("date,", "").replace("2011-04-20,", ""), "is not a date"),
        (CSV.replace("02:00:10", "02:00:10Z"), "names its zone in line 3"),
        (CSV.replace("02:00:10", "02:00:00"), "two distant positions"),
    ],
)
def test_a_bad_track_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        track(tmp_path, text)
