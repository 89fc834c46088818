"""Drone pictures, logs and MorphoMetriX files with known contents."""

from PIL import ExifTags, Image

from workbench.catalog.lengths.reading import image_lengths, load_scales


def shot(path, second=0, height=None, pitch=None, day="2019:03:02", gps=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    exif = Image.Exif()
    exif[ExifTags.Base.Model] = "Test camera"
    details = exif.get_ifd(ExifTags.IFD.Exif)
    details[ExifTags.Base.DateTimeOriginal] = f"{day} 12:00:{second:02}"
    details[ExifTags.Base.FocalLength] = 50.0
    if gps:
        place = {1: "N", 2: (71.0, 0.0, 0.0), 3: "W", 4: (156.0, 0.0, 0.0), 6: gps}
        exif.get_ifd(ExifTags.IFD.GPSInfo).update(place)
    said = {"RelativeAltitude": height, "GimbalPitchDegree": pitch}
    xmp = " ".join(f'drone-dji:{name}="{v}"' for name, v in said.items() if v is not None)
    Image.new("RGB", (600, 400), "navy").save(path, exif=exif, xmp=xmp.encode(), comment=path.name)
    return path


def measured(path, picture, metres=10.0, label="W1", name="TL", pixel=0.02):
    """At 50 m and 50 mm, a pixel of 0.02 mm is 2 cm."""
    path.write_text(
        f"Image ID,{label}\nImage Path,C:\\whales\\{picture}\nFocal Length,50\nAltitude,50\n"
        f"Pixel Dimension,{pixel}\nNotes,\n\nObject,Length (m),50.00% Width\n{name},{metres},2\n"
    )
    return path


def laser(path, rows):
    lines = [f"2019/03/02\t20:00:{second:02}\t{cm}\t{tilt}" for second, cm, tilt in rows]
    path.write_text(
        "\n".join(["# log", "#gmt_date\tgmt_time\tlaser_altitude_cm\ttilt_deg", *lines])
    )
    return path


def lengths(catalog):
    with catalog.read() as connection:
        return image_lengths(connection, catalog.snapshot(connection))


def scales(catalog):
    with catalog.read() as connection:
        return dict(sorted(load_scales(connection).items()))
