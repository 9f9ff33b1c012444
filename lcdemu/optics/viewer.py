"""Flicker as a viewer meets it: over the whole panel, and patch by patch."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from lcdemu.base.arrays import Floats
from lcdemu.optics.flicker import HIGHEST_SEEN_HZ, Light, harmonics
from lcdemu.optics.glass import pixel_luminance
from lcdemu.optics.playback import Show
from lcdemu.optics.sensitivity import POOLING, disc, local_sensitivity, sensitivity, verdict
from lcdemu.panel.model import Panel

DEFAULT_DISTANCE_MM = 400.0
# The eye's blur, a Gaussian of this sigma. It halves contrast at 3.7 cycles a degree, about where
# sensitivity to flicker starts to fall.
BLUR_DEG = 3 / 60
_GLARE = 0.01  # Of the panel's mean light, scattered in the eye over the darkest patch.
_SAMPLES_A_REFRESH = 16
_LEAST_SAMPLE_HZ = 1000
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

    def blurred(self, pixels: Floats) -> Floats:
        """Height x width (x channels) of light, as sharp as the eye gets it."""
        sigma = min(BLUR_DEG / self.pixel_deg, max(pixels.shape[:2]))
        blurred = cv2.GaussianBlur(np.ascontiguousarray(pixels, np.float32), (0, 0), sigma)
        return np.asarray(blurred, np.float32).reshape(pixels.shape)


@dataclass(frozen=True, eq=False)
class PanelFlicker:
    whole: Light
    patch: Light  # Of the worst patch.
    patch_at: tuple[int, int]  # Its pixel: x, y.
    glare: float  # The part of its light that is scattered from the rest of the panel.
    map: Floats  # The visibility of each patch, on a grid over the panel.
    figures: dict[str, Any]


def panel_flicker(show: Show, viewer: Viewer) -> PanelFlicker:
    """The flicker of the first picture's steady state, from one period at full time resolution."""
    panel, period_s = show.panel, show.settled.period_s
    a_refresh = max(_SAMPLES_A_REFRESH, math.ceil(_LEAST_SAMPLE_HZ / panel.refresh_hz))
    count = max(round(period_s * panel.refresh_hz), 1) * a_refresh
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

    hz, amplitude = harmonics(patches, period_s)
    seen = hz <= HIGHEST_SEEN_HZ
    modulation = amplitude[seen] / patches.mean(axis=0)
    spot = disc(max(2 * BLUR_DEG, viewer.pixel_deg / math.sqrt(math.pi)))
    each = (modulation * sensitivity(hz[seen], luminance, spot)[:, None]).max(axis=0, initial=0)
    worst = int((each if each.any() else amplitude.max(axis=0)).argmax())
    local = local_sensitivity(hz[seen], luminance, eccentricity)[:, ring]
    pooled = float(((modulation**POOLING * local) @ area).max(initial=0) ** (1 / POOLING))

    lights = Light.of_period(whole, period_s), Light.of_period(patches[:, worst], period_s)
    x, y = int(xs[worst % len(xs)]), int(ys[worst // len(xs)])
    figures: dict[str, Any] = {
        "flicker": lights[0].metrics(luminance, (eccentricity, np.bincount(ring, area, _RINGS))),
        "worst_patch": {**lights[1].metrics(luminance, spot), "x": x, "y": y},
    }
    overall = max(pooled, *(part["visibility"] for part in figures.values()))
    figures |= {"overall_visibility": overall, "verdict": verdict(overall)}
    return PanelFlicker(*lights, (x, y), glare, each.reshape(len(ys), len(xs)), figures)
