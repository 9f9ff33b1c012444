"""The sinusoids in a photodiode trace, which holds no whole number of anything."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal import find_peaks
from scipy.signal.windows import blackmanharris

from lcdemu.base.arrays import Floats
from lcdemu.optics.flicker import Light, eye_weight

_PADDING = 8
_FIT_SAMPLES = 1 << 14  # A longer trace has so many periods that its FFT needs no refining.
_LEAST_PERIODS = 1.5
_SIDE_LOBES = 5e-5  # The window's are 92 dB down; nothing weaker can be told from them.


def measured_light(seconds: Floats, luminance: Floats) -> Light:
    """From samples in order of time, with a positive mean."""
    even = np.linspace(seconds[0], seconds[-1], len(seconds))
    step_s = float(even[1] - even[0])
    # Times rounded on saving still stand for even steps; only real gaps are filled in.
    rounding_s = np.diff(np.unique(seconds)).min()
    if np.abs(seconds - even).max() > max(step_s, rounding_s):
        luminance = np.interp(even, seconds, luminance)

    window = blackmanharris(len(luminance))
    mean = np.average(luminance, weights=window)
    size = 1 << (len(luminance) * (_PADDING if len(luminance) < 1 << 20 else 2)).bit_length()
    spectrum = 2 * np.abs(np.fft.rfft((luminance - mean) * window, size)) / window.sum() / mean
    peaks, _ = find_peaks(spectrum, height=_SIDE_LOBES * spectrum.max())
    peaks = peaks[peaks >= _LEAST_PERIODS * size / len(luminance)]
    # The top of a peak is a parabola in decibels, which places it between the bins.
    before, top, after = np.log(spectrum[peaks + np.array([[-1], [0], [1]])] + 1e-300)
    shift = (before - after) / (2 * (before - 2 * top + after))
    hz = (peaks + shift) / (size * step_s)
    modulation = np.exp(top - (before - after) * shift / 4)
    if not len(peaks):
        return Light(luminance, step_s, hz, modulation)

    for line in {modulation.argmax(), (modulation * eye_weight(hz)).argmax()}:
        if hz[line] * step_s * len(luminance) < 6:
            hz[line], modulation[line] = _fit_line(luminance, window, step_s, hz[line])
    # Percent and index want whole periods of the slowest strong line.
    slowest_hz = hz[modulation > 0.2 * modulation.max()][0]
    periods = max(int(slowest_hz * step_s * len(luminance) + 0.01), 1)
    return Light(luminance[: round(periods / slowest_hz / step_s)], step_s, hz, modulation)


def _fit_line(values: Floats, window: Floats, step_s: float, hz: float) -> tuple[float, float]:
    """Fit one sinusoid. With few periods, its peak is bent by its mirror image and by the mean."""
    stride = -(-len(values) // _FIT_SAMPLES)
    weights, wanted = np.sqrt(window[::stride]), values[::stride]
    angle = 2 * np.pi * step_s * np.arange(0, len(values), stride)

    def solve(trial_hz: float) -> tuple[Floats, float]:
        basis = np.stack([0 * angle + 1, np.cos(angle * trial_hz), np.sin(angle * trial_hz)], 1)
        terms, *_ = np.linalg.lstsq(basis * weights[:, None], wanted * weights)
        return terms, float((((basis @ terms - wanted) * weights) ** 2).sum())

    bin_hz = 1 / (step_s * len(values))
    best = minimize_scalar(lambda f: solve(f)[1], bounds=(hz - bin_hz, hz + bin_hz))
    (mean, cosine, sine), _ = solve(float(best.x))
    return float(best.x), float(np.hypot(cosine, sine) / mean)
