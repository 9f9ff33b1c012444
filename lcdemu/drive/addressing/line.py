"""Line-by-line addressing: each column follows the pixel in the one selected row."""

import math

import numpy as np

from lcdemu.base.arrays import Bytes
from lcdemu.drive.addressing.scan import Scan


class LineScan(Scan):
    def pick(self, plane: Bytes) -> Bytes:
        return plane[None]


def alt_pleshko(rows: int) -> Scan:
    """Alt and Pleshko, "Scanning limitations of liquid crystal displays": Vr = sqrt(N)*Vc."""
    return LineScan(np.array([[math.sqrt(rows)]]), bus=(1.0, -1.0))


def thin_film(rows: int) -> Scan:
    """A transistor at each pixel samples its column, so the row's voltage plays no part."""
    return LineScan(np.zeros((1, 1)), bus=(0.0, 1.0))
