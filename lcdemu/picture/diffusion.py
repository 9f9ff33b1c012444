"""Error diffusion against uneven levels, in linear light.

The arithmetic is in whole numbers, so the loop gives the same bytes interpreted or compiled. A
small job interprets it, which is quicker than loading the compiler.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lcdemu.base.arrays import Bytes, Floats, Integers
from lcdemu.base.warmup import worth_compiling
from lcdemu.picture.ladder import Ladder

_ONE = 1 << 18  # Full light.
_BIN_SHIFT = 5  # The nearest rung is looked up in steps of 1/8192.
_WEIGHT_SHIFT = 12
_CLEAN = 2  # This close to black or white, a pixel is that and passes on no error.
_EDGE = 2  # The furthest that a kernel reaches sideways.
# A flat tone needs some rows to build up the error that it then carries. Running over the first
# rows beforehand spares the top of the picture that empty band, and makes up for the error that
# leaves at the bottom.
_LEAD_ROWS = 32
_SMALL_SIDE = 64
_MEAN_ERROR = 0.004
_RETRIES = 12


@dataclass(frozen=True)
class Kernel:
    """Shares of a pixel's error: for the next two pixels, and for five in each row below."""

    divisor: int
    ahead: tuple[int, int]
    below: tuple[tuple[int, int, int, int, int], ...]

    @property
    def loses_error(self) -> bool:
        """Atkinson's drops a quarter on purpose, for cleaner highlights and shadows."""
        return sum(self.ahead) + sum(map(sum, self.below)) < self.divisor


KERNELS = {
    "floyd-steinberg": Kernel(16, (7, 0), ((0, 3, 5, 1, 0),)),
    "atkinson": Kernel(8, (1, 1), ((0, 1, 1, 1, 0), (0, 0, 1, 0, 0))),
    "jarvis": Kernel(48, (7, 5), ((3, 5, 7, 5, 3), (1, 3, 5, 3, 1))),
    "stucki": Kernel(42, (8, 4), ((2, 4, 8, 4, 2), (1, 2, 4, 2, 1))),
    "burkes": Kernel(32, (8, 4), ((2, 4, 8, 4, 2),)),
    "sierra": Kernel(32, (5, 3), ((2, 4, 5, 4, 2), (0, 2, 3, 2, 0))),
}


def diffuse(light: Floats, ladder: Ladder, kernel: Kernel, *, serpentine: bool = False) -> Bytes:
    """Codes whose mean light follows the picture's."""
    best = _diffuse_once(light, ladder, kernel, serpentine)
    if min(light.shape) >= _SMALL_SIDE or kernel.loses_error:
        return best
    # On a small picture, the error that crosses the edges does not average out. Try again with
    # the shortfall shared among the gray pixels.
    rung_of = np.zeros(256)
    rung_of[ladder.codes] = ladder.rungs
    gray = np.abs(light - 0.5) < 0.5 - _CLEAN / _ONE
    shift = 0.0
    least = short = float(light.mean() - rung_of[best].mean())
    for _ in range(_RETRIES):
        if abs(least) < max(_MEAN_ERROR, 0.5 / light.size):
            break
        shift += short / 2
        codes = _diffuse_once(np.clip(light + shift * gray, 0, 1), ladder, kernel, serpentine)
        short = float(light.mean() - rung_of[codes].mean())
        if abs(short) < abs(least):
            best, least = codes, short
    return best


def _diffuse_once(light: Floats, ladder: Ladder, kernel: Kernel, serpentine: bool) -> Bytes:
    shares = np.array([(0, 0, 0, *kernel.ahead), *kernel.below]) / kernel.divisor
    # Rounding the running total keeps the weights' sum exact.
    total = np.rint(np.cumsum(shares) * (1 << _WEIGHT_SHIFT))
    weights = np.diff(total, prepend=0).reshape(shares.shape).astype(np.int32)
    codes = np.empty(light.shape, np.uint8)
    work_s = (len(light) + _LEAD_ROWS) * light.shape[1] * (6 + np.count_nonzero(shares)) * 2.5e-7
    loop = _compiled() if worth_compiling(work_s) else _diffuse_rows
    loop(np.ascontiguousarray(light, np.float32), weights, *_tables(ladder), serpentine, codes)
    return codes


def _tables(ladder: Ladder) -> tuple[Integers, Bytes]:
    """The nearest rung and its code, for lights from -1 to 2: no error is as large as 1."""
    centres = (np.arange(-_ONE, 2 * _ONE, 1 << _BIN_SHIFT) + (1 << _BIN_SHIFT) / 2) / _ONE
    nearest = np.searchsorted((ladder.rungs[1:] + ladder.rungs[:-1]) / 2, centres)
    return np.rint(ladder.rungs * _ONE).astype(np.int32)[nearest], ladder.codes[nearest]


@functools.cache
def _compiled() -> Callable[..., None]:
    from lcdemu.base.compiled import kernel

    return kernel(_diffuse_rows)


def _diffuse_rows(
    light: Floats,
    weights: Integers,
    rungs: Integers,
    rung_codes: Bytes,
    serpentine: bool,
    out: Bytes,
) -> None:
    height, width = light.shape
    errors = np.zeros((3, width + 2 * _EDGE), np.int32)  # Of the last three rows, in turn.
    wanted = np.empty(width, np.int32)
    carried = np.empty(width, np.int32)
    near, far = int(weights[0, 3]), int(weights[0, 4])
    for y in range(-_LEAD_ROWS, height):
        source, codes = light[min(abs(y), height - 1)], out[max(y, 0)]
        step = -1 if serpentine and y % 2 else 1
        for x in range(width):
            wanted[x] = int(source[x] * np.float32(_ONE))
            carried[x] = 1 << (_WEIGHT_SHIFT - 1)

        # Each pixel collects from the rows above, which vectorizes; only its own row is serial.
        for up in range(1, len(weights)):
            direction = -step if serpentine and up % 2 else step
            for tap in range(2 * _EDGE + 1):
                weight = weights[up, tap]
                above = errors[(y - up) % 3, _EDGE - (tap - _EDGE) * direction :]
                if weight:
                    for x in range(width):
                        carried[x] += weight * above[x]

        own = errors[y % 3, _EDGE:]
        x = 0 if step > 0 else width - 1
        last = before_last = int(errors[(y - 1) % 3, _EDGE + x])
        for _ in range(width):
            value = int(wanted[x])
            if _CLEAN < value < _ONE - _CLEAN:
                value += (int(carried[x]) + far * before_last + near * last) >> _WEIGHT_SHIFT
                place = (value + _ONE) >> _BIN_SHIFT
                before_last, last = last, value - int(rungs[place])
            else:
                place = 0 if value <= _CLEAN else len(rungs) - 1
                before_last, last = last, 0
            own[x] = last
            codes[x] = rung_codes[place]
            x += step
        # What leaves at a side comes back, as if the picture went on beyond it.
        errors[y % 3, :_EDGE] = own[0]
        own[width:] = own[width - 1]
