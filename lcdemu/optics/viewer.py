"""Flicker as a viewer meets it: over the whole panel, and patch by patch."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from lcdemu.base.arrays import Floats
from lcdemu.optics.flicker import HIGHEST_SEEN_HZ, Light, harmonics, metrics_of
from lcdemu.optics.glass import pixel_luminance
from lcdemu.optics.playback import Show
from lcdemu.optics.sensitivity import DEFAULT_DISTANCE_MM, POOLING, disc, local_sensitivity, verdict
from lcdemu.panel.model import Panel

# The eye's blur, a Gaussian of this sigma. It halves contrast at 3.7 cycles a degree, about where
# sensitivity to flicker starts to fall.
BLUR_DEG = 3 / 60
_GLARE = 0.01  # Of the panel's mean light, scattered in the eye over the darkest patch.
_LEAST_SAMPLE_HZ = 1000
# Of light in a refresh: as many as the work allows. More only sharpen the tip of a sawtooth.
_SAMPLES_A_REFRESH = (16, 128)
_SAMPLES_WORK = 1 << 25  # Cells times samples.
_SAMPLE_CELLS = 1 << 14  # A sample of fewer cells costs as much.
_MAX_PATCHES = 1 << 15
_MAX_KEPT = 1 << 24  # Patches times samples.
_RINGS = 32


@dataclass(frozen=True)
class Viewer:
    panel: Panel
    distance_mm: float = DEFAULT_DISTANCE_MM

    @property
    def pixel_deg(self) -> float:
        return math.degrees(self.panel.pitch_mm / self.distance_mm)

    @property
    def _sigma(self) -> float:
        """Of the blur, in pixels."""
        return min(BLUR_DEG / self.pixel_deg, max(self.panel.width, self.panel.height))

    def blurred(self, pixels: Floats) -> Floats:
        """Height x width (x channels) of light, as sharp as the eye gets it."""
        blurred = cv2.GaussianBlur(np.ascontiguousarray(pixels, np.float32), (0, 0), self._sigma)
        return np.asarray(blurred, np.float32).reshape(pixels.shape)

    def blurred_at(self, pixels: Floats, x: int, y: int) -> float:
        """One pixel of `blurred`."""
        reach = math.ceil(4 * self._sigma) + 1
        top, left = max(y - reach, 0), max(x - reach, 0)
        near = pixels[top : y + reach + 1, left : x + reach + 1]
        return float(self.blurred(near)[y - top, x - left])


@dataclass(frozen=True, eq=False)
class PanelFlicker:
    whole: Light
    patch: Light  # Of the worst patch.
    patch_at: tuple[int, int]  # Its pixel: x, y.
    glare: float  # The part of its light that is scattered from the rest of the panel.
    maps: dict[str, Floats]  # Each metric of each patch, on an even grid over the panel.
    figures: dict[str, Any]


def panel_flicker(show: Show, viewer: Viewer) -> PanelFlicker:
    """The flicker of the first picture's steady state, from one period at full time resolution."""
    panel, period_s = show.panel, show.settled.period_s
    refreshes = max(round(period_s * panel.refresh_hz), 1)
    afforded = _SAMPLES_WORK // (refreshes * max(panel.rows * panel.columns, _SAMPLE_CELLS))
    a_refresh = int(np.clip(afforded // 16 * 16, *_SAMPLES_A_REFRESH))
    count = refreshes * max(a_refresh, math.ceil(_LEAST_SAMPLE_HZ / panel.refresh_hz))
    room = min(_MAX_PATCHES, max(_MAX_KEPT // count, 1))
    stride = math.ceil(math.sqrt(panel.width * panel.height / room))
    ys, xs = (np.arange(min(stride // 2, n - 1), n, stride) for n in (panel.height, panel.width))

    whole, patches = np.empty(count), np.empty((count, len(ys) * len(xs)), np.float32)
    for index, light in enumerate(
        itertools.islice(show.frozen().exposures(period_s / count), count)
    ):
        pixels = pixel_luminance(light, panel)
        whole[index] = pixels.mean(dtype=float)
        patches[index] = viewer.blurred(pixels)[ys[0] :: stride, xs[0] :: stride].ravel()
    glare = _GLARE * float(whole.mean()) + 1e-12
    patches += glare

    # The gaze rests on the middle of the panel, and the eye is adapted to its mean light.
    luminance = panel.luminance * float(whole.mean())
    away = np.hypot(ys[:, None] + 0.5 - panel.height / 2, xs + 0.5 - panel.width / 2).ravel()
    away = np.degrees(np.arctan(away * panel.pitch_mm / viewer.distance_mm))
    ring_deg = max(away.max(), 1e-6) / (_RINGS - 1)
    ring, eccentricity = np.rint(away / ring_deg).astype(int), np.arange(_RINGS) * ring_deg
    area = viewer.pixel_deg**2 * panel.width * panel.height / len(away)
    area = area * np.cos(np.radians(away)) ** 3

    hz, modulation = harmonics(patches, period_s)
    modulation /= patches.mean(axis=0)
    spot = disc(max(2 * BLUR_DEG, viewer.pixel_deg / math.sqrt(math.pi)))
    maps = metrics_of(patches, hz, modulation, luminance, spot)
    worst = int(maps["visibility" if maps["visibility"].any() else "percent"].argmax())
    # Patches that flicker out of step cancel in the whole panel's light, yet add up in the eye.
    seen = hz <= HIGHEST_SEEN_HZ
    local = local_sensitivity(hz[seen], luminance, eccentricity)[:, ring]
    pooled = float(((modulation[seen] ** POOLING * local) @ area).max(initial=0) ** (1 / POOLING))

    lights = Light.of_period(whole, period_s), Light.of_period(patches[:, worst], period_s)
    x, y = int(xs[worst % len(xs)]), int(ys[worst // len(xs)])
    rings = eccentricity, np.bincount(ring, area, _RINGS).astype(float)
    figures: dict[str, Any] = {
        "flicker": lights[0].metrics(luminance, rings),
        "worst_patch": {**lights[1].metrics(luminance, spot), "x": x, "y": y},
    }
    overall = max(pooled, *(part["visibility"] for part in figures.values()))
    figures |= {"overall_visibility": overall, "verdict": verdict(overall)}
    maps = {key: values.reshape(len(ys), len(xs)) for key, values in maps.items()}
    return PanelFlicker(*lights, (x, y), glare, maps, figures)
