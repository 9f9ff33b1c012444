"""What the readers give, and the limits that they keep."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from lcdemu.base.arrays import Integers
from lcdemu.base.errors import LcdemuError

MAX_PIXELS = 175_000_000
MAX_FRAMES = 200_000

# For a frame that states no duration, or one so short that browsers replace it.
DEFAULT_FRAME_S = 0.1


@dataclass(frozen=True)
class Samples:
    """One frame as stored: upright and in sRGB's primaries, but still gamma-encoded."""

    colour: Integers  # Rows x columns x 1 or 3.
    white: int  # The sample value of full scale, in `colour` and `alpha` alike.
    alpha: Integers | None = None
    seconds: float | None = None  # None for a still.

    def viewed(self, view: Callable[[Integers], Integers]) -> "Samples":
        """With the same change to `colour` and `alpha`."""
        alpha = None if self.alpha is None else view(self.alpha)
        return replace(self, colour=view(self.colour), alpha=alpha)


def check_pixels(path: Path, width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise too_many_pixels(path)


def too_many_pixels(path: Path) -> LcdemuError:
    return LcdemuError(f"{path} is past the limit of {MAX_PIXELS:,} pixels. Scale it down first.")


def check_frames(path: Path, count: int) -> None:
    if count > MAX_FRAMES:
        raise LcdemuError(f"{path} is past the limit of {MAX_FRAMES:,} frames. Cut it into parts.")
