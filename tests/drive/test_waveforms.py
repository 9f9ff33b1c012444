"""Waveforms as the glass sees them through its RC."""

import math

import numpy as np
import pytest

from lcdemu.optics.emulator import Emulator
from tests.drive.bench import Shown, drive_of


def test_a_row_pulse_rises_and_falls_with_the_time_constant():
    shown = Shown(drive_of(4, scheme="bilevel", panel={"rc_us": 100}))
    times, traces = shown.waves().sampled(range(1, 3), [0, 1, 2])
    left = np.exp([0, -1, -2, -50])  # A select time is 5 ms.
    assert times == pytest.approx(np.array([5, 5.1, 5.2, 10, 10, 10.1, 10.2, 15]) / 1000)
    assert traces["row_1"] == pytest.approx(shown.steps[1].rows[1] * np.append(1 - left, left))


@pytest.mark.parametrize("addressing", ["iapt", "mla"])
def test_settling_carries_over_as_in_the_emulator(addressing):
    shown = Shown(drive_of(8, 3, addressing=addressing, bits=2, panel={"rc_us": 1000}))
    waves = shown.waves([(5, 2)], cycles=1)
    times, traces = waves.sampled(range(waves.count), np.linspace(0, 1.25, 200))
    mean_square = np.trapezoid(traces["pixel_5_2"] ** 2, times) / times[-1]
    emulator = Emulator(shown.drive.schedule, shown.drive.panel, shown.planes)
    assert mean_square == pytest.approx(emulator.mean_square[5, 2], rel=1e-3)
    assert mean_square < 0.8 * shown.rms[5, 2] ** 2


def test_a_short_line_leaves_a_tft_pixel_short_of_its_voltage():
    panel = {"rc_us": 1e6 / 60 / 4, "decay_ms": None}  # One line time.
    drive = drive_of(4, addressing="tft", scheme="bilevel", on_volts=4.0, panel=panel)
    _, traces = Shown(drive, np.ones((4, 1))).waves([(2, 0)]).sampled(range(2, 4), [0, 0.5])
    # From -V to +V in one time constant, again and again: V = 4 - (4 + V)/e.
    reached = 4 * math.tanh(0.5)
    half_way = 4 - (4 + reached) * math.exp(-0.5)
    assert traces["pixel_2_0"] == pytest.approx([-reached, half_way, *[reached] * 4], rel=1e-5)


def test_a_tft_pixel_decays_between_its_lines():
    shown = Shown(drive_of(4, 2, addressing="tft", panel={"decay_ms": 10, "offset_v": 0.1}))
    waves = shown.waves([(1, 1)])
    _, traces = waves.sampled(range(waves.count), [0])
    ends = [(step.pixels[1, 1], step.final[1, 1]) for step in shown.steps]
    assert traces["pixel_1_1"] == pytest.approx(np.ravel(ends))
