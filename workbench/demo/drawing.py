"""Draw a simulated whale from above: the same scars, under new water, glare and splash."""

from functools import cache

import cv2
import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from estimators.scores import Identifiability, Quality
from workbench.demo.population import Shot
from workbench.vision.anatomy import ZONE_SPANS, half_width, outline

WIDTH, HEIGHT = 320, 720
_LENGTH, _TOP = 640, 36
BODY_PIXELS = 0.988 * _LENGTH  # from the tip of the rostrum to the notch
_TEXTURE = 1100
# How many scars a zone of each grade has, and their size in pixels.
_SCARS = {
    Identifiability.H_PLUS: (8, 30),
    Identifiability.H_MINUS: (6, 22),
    Identifiability.M_PLUS: (4, 16),
    Identifiability.M_MINUS: (3, 11),
    Identifiability.U_PLUS: (1, 2),
    Identifiability.U_MINUS: (0, 0),
}
# How deep under water a zone of each quality lies, and how much of it splash and glare cover.
_HIDDEN = {
    Quality.ONE_PLUS: (0.0, 0.0),
    Quality.ONE_MINUS: (0.08, 0.04),
    Quality.TWO_PLUS: (0.22, 0.12),
    Quality.TWO_MINUS: (0.4, 0.26),
    Quality.THREE: (0.72, 0.62),
}


def draw(shot: Shot) -> Image.Image:
    rng = np.random.default_rng(shot.seed)
    sea = _sea(int(rng.integers(4))).crop(_window(rng))
    body, mask = _body(shot.whale.number % 5)
    # New grain in each picture: grain that lasted would identify whales that have no marks.
    skin = ImageChops.add(body, _grain().crop(_window(rng)))
    _draw_scars(ImageDraw.Draw(skin), shot)

    depth, cover = (_along_body(shot, part) for part in range(2))
    visible = (np.asarray(mask) * (1 - depth)).astype(np.uint8)
    foam = np.asarray(_foam().crop(_window(rng))) / np.float32(255)
    spray = np.clip((foam + cover * _near_body() - 1.0) * 900, 0, 235).astype(np.uint8)
    turn = cv2.getRotationMatrix2D((WIDTH / 2, HEIGHT / 2), rng.normal(0, 2.2), 1)
    turn[:, 2] += rng.integers(-8, 9, 2) - (34 * bool(shot.calf), 0)
    skin, shown, splash = (
        Image.fromarray(cv2.warpAffine(layer, turn, (WIDTH, HEIGHT)))
        for layer in (np.asarray(skin), visible, spray)
    )

    if shot.calf:
        small = (WIDTH * 2 // 5, HEIGHT * 2 // 5)
        calf = Image.eval(body.resize(small), lambda level: level + 45)
        sea.paste(calf.convert("RGB"), (WIDTH - small[0], 250), mask.resize(small))
    light = rng.uniform(0.85, 1.25)
    tinted = [skin.point([min(255, round(v * light) + t) for v in range(256)]) for t in (0, 4, 11)]
    sea.paste(Image.merge("RGB", tinted), mask=shown)
    sea.paste((232, 241, 245), mask=splash)
    sea.paste((255, 255, 255), (6, HEIGHT - 18), _stamp())
    return sea


def _point(across: float, along: float) -> tuple[float, float]:
    return WIDTH / 2 + across * _LENGTH, _TOP + along * _LENGTH


def _window(rng: np.random.Generator) -> tuple[int, int, int, int]:
    left, top = int(rng.integers(_TEXTURE - WIDTH)), int(rng.integers(_TEXTURE - HEIGHT))
    return left, top, left + WIDTH, top + HEIGHT


def _draw_scars(pen: ImageDraw.ImageDraw, shot: Shot) -> None:
    rng = np.random.default_rng(shot.whale.number)
    for zone, (start, end) in ZONE_SPANS.items():
        count, size = _SCARS[shot.whale.marks[zone]]
        for _ in range(count):
            along = rng.uniform(start + 0.02, end - 0.02)
            x, y = _point(rng.uniform(-0.7, 0.7) * half_width(along), along)
            white, reach = int(rng.integers(170, 236)), size * rng.uniform(0.5, 1.2)
            turns = rng.uniform(0, 6.3) + np.cumsum(rng.normal(0, 0.4, 5))
            if rng.random() < 0.4:
                a, b = 0.6 + reach * rng.uniform(0.08, 0.2, 2)
                pen.ellipse((x - a, y - b, x + a, y + b), fill=white)
            else:
                path = x + y * 1j + np.cumsum(np.exp(1j * turns)) * reach / 4
                pen.line([(z.real, z.imag) for z in path], white, 2 + (reach > 22), "curve")


def _along_body(shot: Shot, part: int) -> np.ndarray:
    """One of _HIDDEN's two values for each row of pixels, blended from zone to zone."""
    rows, values = [], []
    for zone, (start, end) in ZONE_SPANS.items():
        rows += [_point(0, start + 0.02)[1], _point(0, end - 0.02)[1]]
        values += [_HIDDEN[shot.scores[zone].quality][part]] * 2
    return np.interp(np.arange(HEIGHT), rows, values).astype(np.float32)[:, None]


@cache
def _near_body() -> np.ndarray:
    halo = _body(0)[1].filter(ImageFilter.GaussianBlur(16))
    nearness: np.ndarray = np.clip(np.asarray(halo) / np.float32(110), 0, 1)
    return nearness


@cache
def _body(variant: int) -> tuple[Image.Image, Image.Image]:
    mask = Image.new("L", (WIDTH, HEIGHT))
    girth = 0.92 + 0.04 * variant
    ImageDraw.Draw(mask).polygon([_point(x * girth, y) for x, y in outline()], fill=255)
    roundness = np.asarray(mask.filter(ImageFilter.GaussianBlur(20))) / 255
    skin = Image.fromarray((2 + 34 * roundness**2).astype(np.uint8))
    pen = ImageDraw.Draw(skin)
    for side in (-1, 1):
        jaw = [(0.012, 0.012), (0.028, 0.1), (0.04, 0.2), (0.075, 0.29), (0.105, 0.32)]
        pen.line([_point(side * x * girth, y) for x, y in jaw], 12, 2, "curve")
        pen.line([_point(side * 0.006, 0.25), _point(side * 0.014, 0.275)], 4, 3)
    return skin, mask.filter(ImageFilter.GaussianBlur(1.2))


@cache
def _grain() -> Image.Image:
    return Image.fromarray((9 * _noise(0, (60, 160))).clip(0).astype(np.uint8))


@cache
def _sea(variant: int) -> Image.Image:
    colour = np.array([(38, 78, 104), (44, 92, 104), (52, 84, 118), (58, 98, 112)][variant])
    waves = _noise(10 + variant, (7, 40, 150, 330))[..., None]
    return Image.fromarray((colour * (0.6 + 0.9 * waves)).astype(np.uint8))


@cache
def _foam() -> Image.Image:
    """Noise whose values are evenly spread, so that a threshold covers a known share."""
    noise = _noise(20, (24, 60, 150, 420))
    ranks = np.searchsorted(np.quantile(noise[::7, ::7], np.linspace(0, 1, 255)), noise)
    return Image.fromarray(ranks.astype(np.uint8))


def _noise(seed: int, grains: tuple[int, ...]) -> np.ndarray:
    rng = np.random.default_rng(seed)
    layers = [rng.random((n, n), np.float32) for n in grains]
    size = (_TEXTURE, _TEXTURE)
    return np.asarray(
        np.mean([cv2.resize(layer, size, interpolation=cv2.INTER_CUBIC) for layer in layers], 0)
    )


@cache
def _stamp() -> Image.Image:
    stamp = Image.new("L", (90, 16))
    ImageDraw.Draw(stamp).text((0, 0), "SIMULATED", 190, ImageFont.load_default(12))
    return stamp
