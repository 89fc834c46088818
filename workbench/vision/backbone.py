"""A pretrained network's view of a picture. This alone needs the `learn` extra."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from estimators.errors import InputError
from workbench.vision.marks import Floats

DEFAULT_MODEL = "facebook/dinov2-small"
STRIPES = 4
_PATCH, _PATCHES = 14, 320
_DEPTHS = (0.5, 0.75, 1.0)  # of the layers that are read
_MEAN, _SPREAD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)


def patch_grid(aspect: float) -> tuple[int, int]:
    """Columns and rows for pictures of this width over height, with the stripes equal."""
    slender = min(aspect, 1 / aspect)
    along = min(max(round((_PATCHES / slender) ** 0.5 / STRIPES), 1) * STRIPES, 64)
    across = max(round(_PATCHES / along), 1)
    return (across, along) if aspect <= 1 else (along, across)


class Backbone:
    """A DINOv2 model, by its name on Hugging Face or from a folder.

    Only safetensors weights are read, and never a model's own code.
    """

    def __init__(self, model: str, download: bool) -> None:
        try:
            import torch
            import transformers
        except ImportError:
            raise InputError(
                "Learning needs the 'learn' extra. In the program's folder, run "
                "'python3 bootstrap.py learn --help' once, or 'pip install \".[learn]\"'."
            ) from None
        self._torch: Any = torch
        transformers.utils.logging.disable_progress_bar()
        network = None
        for offline in (True, False) if download and not Path(model).is_dir() else (True,):
            try:
                network = transformers.Dinov2Model.from_pretrained(
                    model, use_safetensors=True, local_files_only=offline
                )
                break
            except (OSError, ValueError, RuntimeError):
                continue
        if network is None:
            raise InputError(
                f"The model '{model}' is neither on this computer nor to be downloaded. Connect to "
                "the internet once, or give a folder with its config.json and model.safetensors."
            )
        gpus = {"cuda": torch.cuda.is_available(), "mps": torch.backends.mps.is_available()}
        self._device = next((name for name, there in gpus.items() if there), "cpu")
        # Half precision doubles the speed, but only on processors that have it in hardware.
        quick = self._device == "cpu" and getattr(torch.cpu, "_is_avx512_bf16_supported", bool)()
        self._precision = torch.bfloat16 if quick else torch.float32
        self._network = network.eval().to(self._device, self._precision)

    def describe(self, pictures: Sequence[Image.Image], grid: tuple[int, int]) -> Floats:
        """For each picture, a vector for each layer and each stripe across the body's middle."""
        torch, (columns, rows) = self._torch, grid
        size = columns * _PATCH, rows * _PATCH
        pixels = np.stack(
            [np.asarray(own.resize(size, Image.Resampling.BICUBIC)) for own in pictures]
        )
        batch = torch.from_numpy((pixels / 255 - _MEAN) / _SPREAD).permute(0, 3, 1, 2)
        with torch.inference_mode():
            given = batch.to(self._precision).to(self._device)
            layers = self._network(given, output_hidden_states=True).hidden_states
            read = torch.stack([layers[round(d * (len(layers) - 1))][:, 1:] for d in _DEPTHS], 1)
            patches = torch.nn.functional.layer_norm(read.float(), read.shape[-1:]).cpu().numpy()
        patches = patches.reshape(len(pictures), len(_DEPTHS), rows, columns, -1)
        if columns > rows:
            patches = patches.swapaxes(2, 3)
        margin = round(patches.shape[3] / 5)
        middle = patches[:, :, :, margin : patches.shape[3] - margin].mean(axis=3)
        stripes = middle.reshape(len(pictures), len(_DEPTHS) * STRIPES, -1, middle.shape[-1])
        return np.asarray(stripes.mean(axis=2), np.float32)
