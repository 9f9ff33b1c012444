"""Flicker metrics of a light trace, emulated or measured."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lcdemu.base.arrays import Floats
from lcdemu.optics.sensitivity import sensitivity

# The eye's weighting in the JEITA and VESA methods, as instrument makers publish it.
_WEIGHT_HZ = (20, 30, 40, 50, 60, 62)
_WEIGHT = (1, 0.707946, 0.501187, 0.251189, 0.010, 0)
_STEADY = 1e-6  # A modulation below this is rounding.
HIGHEST_SEEN_HZ = 200


@dataclass(frozen=True, eq=False)
class Light:
    """Evenly spaced samples of light, and the sinusoids in it."""

    samples: Floats
    step_s: float
    hz: Floats
    modulation: Floats  # Each sinusoid's amplitude over the mean.

    @classmethod
    def of_period(cls, samples: Floats, period_s: float) -> "Light":
        """From the mean light in each of the equal parts of exactly one period."""
        hz, amplitude = harmonics(samples.astype(float), period_s)
        mean = float(samples.mean())
        return cls(samples, period_s / len(samples), hz, amplitude / (mean if mean > 0 else 1))

    def metrics(self, luminance: float, rings: tuple[Floats, Floats]) -> dict[str, float]:
        """`luminance` is the mean, in cd/m2, over an area given as for `sensitivity`."""
        samples = self.samples.astype(float)
        modulation = np.where(self.modulation > _STEADY, self.modulation, 0)
        if not modulation.any():
            return {"percent": 0.0, "index": 0.0, "jeita_db": -math.inf, "vesa_db": -math.inf,
                    "frequency_hz": math.nan, "visibility": 0.0}  # fmt: skip
        weighted = eye_weight(self.hz) * modulation
        vesa_db = 20 * math.log10(weighted.max()) if weighted.any() else -math.inf
        seen = self.hz <= HIGHEST_SEEN_HZ
        visibility = modulation[seen] * sensitivity(self.hz[seen], luminance, rings)
        return {
            "percent": float(100 * np.ptp(samples) / (samples.max() + max(samples.min(), 0))),
            "index": float(np.maximum(samples - samples.mean(), 0).sum() / samples.sum()),
            "jeita_db": vesa_db - 10 * math.log10(2),
            "vesa_db": vesa_db,
            # With nothing under 62 Hz to weigh, the strongest frequency is still worth knowing.
            "frequency_hz": float(self.hz[(weighted if weighted.any() else modulation).argmax()]),
            "visibility": float(visibility.max(initial=0)),
        }


def eye_weight(hz: ArrayLike) -> Floats:
    return np.interp(np.asarray(hz, float), _WEIGHT_HZ, _WEIGHT)


def harmonics(samples: Floats, period_s: float) -> tuple[Floats, Floats]:
    """Frequencies and amplitudes of one period. Time is the first axis, and then frequency."""
    count = len(samples)
    order = np.arange(1, (count + 1) // 2)
    # Each sample is a mean over its window, which weakens the higher harmonics by a known factor.
    gain = (2 / count / np.sinc(order / count)).astype(samples.dtype)
    return order / period_s, (np.abs(np.fft.rfft(samples, axis=0)[order]).T * gain).T
