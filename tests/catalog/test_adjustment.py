import cv2
import numpy as np
import pytest

from workbench.vision.adjustment import Adjustment, adjust

WHOLE = (0, 0, 300, 800)


@pytest.fixture
def back():
    """Simulated: black skin with one faint scar, beside bright water."""
    grey = np.random.default_rng(0).normal(30, 1, (800, 300))
    grey[:, 240:] += 150
    grey[400:404, 80:120] += 10
    return cv2.cvtColor(grey.astype(np.uint8), cv2.COLOR_GRAY2BGRA)


def scar(pixels):
    return pixels[400:404, 80:120, 0].mean() - pixels[380:390, 80:120, 0].mean()


def test_no_adjustment_changes_nothing(back):
    assert np.array_equal(adjust(back, WHOLE, 1, Adjustment()), back)


@pytest.mark.parametrize("more", [Adjustment(3), Adjustment(contrast=3), Adjustment(local=1)])
def test_each_adjustment_brings_out_a_faint_scar_and_spares_the_original(back, more):
    before = back.copy()
    assert scar(adjust(back, WHOLE, 1, more)) > 1.3 * scar(back)
    assert np.array_equal(back, before)


def test_a_part_looks_as_it_does_in_the_whole(back):
    every = Adjustment(2, 1, 2)
    part = adjust(back, (70, 350, 280, 450), 1, every).astype(int)
    assert np.abs(part - adjust(back, WHOLE, 1, every)[350:450, 70:280]).max() <= 6


@pytest.mark.parametrize("shape", [(1, 1), (1, 900), (900, 1)])
def test_a_sliver_can_be_adjusted(shape):
    sliver = np.full((*shape, 4), 90, np.uint8)
    assert adjust(sliver, (0, 0, *shape[::-1]), 0.1, Adjustment(1, 1, 1))[..., 0].min() > 90
