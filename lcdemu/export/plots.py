"""Plots of waveforms, measured flicker and fitted curves."""

from pathlib import Path

import numpy as np

from lcdemu.base.arrays import Floats
from lcdemu.drive.waveforms import Waveforms
from lcdemu.export.charts import BLUE, GREEN, ORANGE, draw_spectrum, plot_file
from lcdemu.optics.flicker import Light
from lcdemu.panel.curve import Curve

_COLOURS = {"row": BLUE, "gate": BLUE, "column": ORANGE, "pixel": GREEN}
_EDGE_IN_RC = (0, 0.2, 0.5, 0.9, 1.4, 2, 3, 5)  # Where a rounded edge is sampled.


def plot_waveforms(path: Path, waves: Waveforms) -> None:
    """One strip for each electrode and pixel, as in the papers' figures."""
    panel, seconds = waves.drive.panel, np.diff(waves.edges_s)[:, None]
    edge = np.minimum(np.multiply(_EDGE_IN_RC if panel.rc_us else [0], panel.rc_us * 1e-6), seconds)
    times, traces = waves.sampled(np.hstack([edge, seconds]))
    unit, per_second = ("ms", 1e3) if times[-1] >= 1e-3 else ("\N{MICRO SIGN}s", 1e6)
    with plot_file(path, (11, 0.9 + 1.25 * len(traces))) as figure:
        strips = figure.subplots(len(traces), sharex=True, squeeze=False)[:, 0]
        for axes, (name, volts) in zip(strips, traces.items(), strict=True):
            kind, *numbers = name.split("_")
            axes.axhline(0, color="0.85", linewidth=0.8)
            axes.plot(times * per_second, volts, color=_COLOURS[kind], linewidth=0.9)
            axes.set_ylabel(f"{kind} {':'.join(numbers)}" + ("" if kind == "gate" else "\nvolts"))
        strips[-1].set(xlabel=unit, xlim=np.array([-0.005, 1.005]) * times[-1] * per_second)
        rounding = f", RC {panel.rc_us:g} \N{MICRO SIGN}s" if panel.rc_us else ""
        figure.suptitle(f"{panel.name}: {waves.drive.title}{rounding}")


def plot_trace(path: Path, light: Light, peak_hz: float, title: str) -> None:
    """A few periods of a measured trace, and its spectrum."""
    shown = light.samples[: int(8 / peak_hz / light.step_s) if peak_hz else None]
    with plot_file(path, (11, 3.8)) as figure:
        left, right = figure.subplots(1, 2)
        left.plot(np.arange(len(shown)) * light.step_s * 1000, shown, color=BLUE, linewidth=1)
        left.set(xlabel="ms", ylabel="luminance")
        draw_spectrum(right, {"trace": (light, BLUE)}, max(200, 1.5 * peak_hz))
        figure.suptitle(title)


def plot_fit(path: Path, volts: Floats, light: Floats, curve: Curve, title: str) -> None:
    """A fitted T-V curve over its points."""
    fine, marks = np.linspace(volts.min(), volts.max(), 1000), curve.volts_at([0.1, 0.5, 0.9])
    with plot_file(path, (7.5, 4.5)) as figure:
        axes = figure.subplots()
        axes.plot(volts, light, ".", color=ORANGE, label="measured")
        axes.plot(fine, curve.light(fine), color=BLUE, label="fit")
        for name, mark in zip(("V10", "V50", "V90"), marks, strict=True):
            point = (float(mark), float(curve.light(mark)))
            axes.plot(*point, "o", color=BLUE)
            axes.annotate(f"{name} = {mark:.3f} V", point, (10, 2), textcoords="offset points")
        axes.set(xlabel="RMS volts", ylabel="transmission", ylim=(0, 1.05), title=title)
        axes.legend()
