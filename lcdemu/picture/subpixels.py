"""Pixels to the cells that make them."""

from collections.abc import Callable, Sequence

import numpy as np

from lcdemu.base.arrays import Bytes, Floats

# The digital gray scale paper's weights, on intensities.
LUMA_WEIGHTS = (0.30, 0.59, 0.11)

WHITES: dict[str, Callable[[Floats], Floats]] = {
    "luma": lambda rgb: rgb @ np.array(LUMA_WEIGHTS, np.float32),
    "min": lambda rgb: rgb.min(axis=2),
    "off": lambda rgb: np.zeros_like(rgb[..., 0]),
}


def cell_codes(
    light: Floats, subpixels: Sequence[str], white: str, quantize: Callable[[Floats], Bytes]
) -> Bytes:
    """Codes for every electrode crossing. Each colour is quantized alone, so errors stay in it."""
    down, across = len(subpixels), len(subpixels[0])
    codes = np.empty((light.shape[0] * down, light.shape[1] * across), np.uint8)
    for row, letters in enumerate(subpixels):
        for column, letter in enumerate(letters):
            own = WHITES[white](light) if letter == "W" else light[..., max("RGB".find(letter), 0)]
            codes[row::down, column::across] = quantize(own)
    return codes
