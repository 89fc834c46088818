"""What the Measure screen says about the image in hand."""

from estimators.lengths.repeats import RULES
from workbench.catalog.lengths.measurements import BLOWHOLE, FLUKE, LENGTH
from workbench.catalog.lengths.sitting import Sitting
from workbench.catalog.lengths.tracing import Tool, Tracing
from workbench.catalog.lengths.turns import Turn

TOOLS = {  # each one's key, and its tooltip
    Tool.ENDS: ("L", "From the tip of the rostrum to the fluke notch"),
    Tool.CURVE: ("C", "Add points along the spine of a whale that is bent sideways"),
    Tool.FLUKES: ("T", "Fluke width, from tip to tip"),
    Tool.SNOUT: ("B", "From the tip of the rostrum to the blowhole"),
    Tool.WIDTHS: ("W", "Body widths at set fractions of the length"),
}
_ENDS = {
    Tool.ENDS: (LENGTH, "Click the tip of the rostrum.", "Now click the fluke notch."),
    Tool.FLUKES: (FLUKE, "Click the tip of one fluke.", "Now click the other tip."),
    Tool.SNOUT: (BLOWHOLE, "Click the tip of the rostrum.", "Now click the blowhole."),
}
WAITING = (
    "This image waits for someone else's repeat. Its points and lengths stay hidden until then."
)


def prompt(tool: Tool, tracing: Tracing) -> str:
    if tool in _ENDS:
        part, *steps = _ENDS[tool]
        steps.append("Drag or nudge a point, or add other parts. Then grade it and save.")
        return steps[min(len(tracing.points.get(part, ())), 2)]
    if tracing.axis is None:
        return "Place the rostrum and the fluke notch first (L)."
    if tool is Tool.CURVE:
        return "Click along the spine. The axis curves through each point."
    return (
        "Click where each guide crosses the two edges of the body. Leave out any that are hidden."
    )


def turn_text(sitting: Sitting, turn: Turn) -> str:
    text = f"{turn.lab}, measurement {turn.place} of {RULES[turn.lab].count}"
    if sitting.imported:
        return f"{text}, to replace the imported one"
    return f"{text}, round {turn.round}" if turn.round > 1 else text


def scale_text(sitting: Sitting) -> str:
    scale = sitting.scale
    if fault := scale.fault(sitting.image):
        return f"⚠ No length can be given. {fault} Points are kept until it has a scale."
    assert scale.camera
    source = f" (from {scale.reading_from})" if scale.reading_from else ""
    calibrated = f", calibrated for {scale.altimeter.name}" if scale.altimeter else ""
    tilt = "tilt not known" if scale.tilt is None else f"tilt {scale.tilt:g}°"
    altitude = f"altitude {scale.altitude().metres:.1f} m{source}{calibrated}"
    return f"{scale.camera.name}; {altitude}; {tilt}."
