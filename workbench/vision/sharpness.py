"""How sharp a frame is, for comparing the frames of one pass."""

import cv2
import numpy as np
from PIL import Image


def sharpness(picture: Image.Image) -> float:
    """The spread of the Laplacian, after a blur of one pixel that keeps noise from counting."""
    grey = cv2.GaussianBlur(np.asarray(picture.convert("L"), np.float32), (0, 0), 1.0)
    return float(cv2.Laplacian(grey, cv2.CV_32F).std())
