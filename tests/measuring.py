"""Scales and measurements for tests."""

from catalog_schema.tables import cameras, scales
from workbench.catalog.lengths.measuring import Answer, measure_image
from workbench.catalog.lengths.sitting import open_sitting


def give_scale(bench, image, altitude=50.0, focal=50.0, pixel=0.00391667, tilt=None):
    with bench.catalog.write("Curator", "scale", "Gave a scale") as tx:
        name = f"camera {image}"
        optics = {"pixel_mm": pixel, "focal_mm": focal, "focal_se_mm": 0, "most_tilt": 5}
        camera = tx.insert(cameras, name=name, folded=name, **optics)
        tx.put(scales, {"image_id": image}, camera_id=camera, reading_m=altitude, tilt=tilt)


def span(pixels):
    return Answer({"length": [(5, 2), (5, 2 + pixels)]}, 1, 1)


def measure(bench, person, image, *spans):
    for pixels in spans:
        turn = open_sitting(bench.catalog, person, image).turn
        after = measure_image(bench.catalog, person, image, turn, span(pixels))
    return after
