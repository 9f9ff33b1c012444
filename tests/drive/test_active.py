"""The active matrix, against the digital gray scale paper."""

import math

import numpy as np
import pytest
from scipy.optimize import least_squares

from lcdemu.drive.build import build_drive
from lcdemu.panel.file import load_panel
from tests.drive.bench import Shown, drive_of, show
from tests.drive.papers import GAMMA_2_BUS, GAMMA_2_PANEL, gamma_2_equations, gamma_2_example


def tft(**options):
    return show(4, addressing="tft", **options)


def buses(shown):
    return [sweep[0]["bus"] for sweep in shown.replay.manifest["sweeps"]]


def test_the_gamma_2_example():
    shown = gamma_2_example()
    assert np.ravel(buses(shown)) == pytest.approx(GAMMA_2_BUS)
    assert shown.rms_v == pytest.approx(gamma_2_equations())
    # The same equations, to four places.
    rounded = [1.7841, 2.1272, 2.3350, 2.6066, 2.8023, 3.0323, 3.1815, 3.3859]
    assert shown.rms_v == pytest.approx(rounded, abs=1e-4)


@pytest.mark.parametrize("decay_ms", [5, 30, 300])
def test_a_held_pixel_decays(decay_ms):
    shown = tft(bus=(1.5, 4.5), panel={"decay_ms": decay_ms, "refresh_hz": 60})
    tau_per_t = decay_ms / 1000 * 60
    left = tau_per_t / 2 * (1 - math.exp(-2 / tau_per_t))
    assert shown.rms_v**2 == pytest.approx([1.5**2 * left, 4.5**2 * left])


def test_only_f_plus_1_voltages_are_independent():
    # Mean square may move from one subfield to another; here two upper levels become the same.
    low, high = np.square(GAMMA_2_BUS).reshape(3, 2).T
    shift = high[1:].mean() - high[1:]
    same_top = np.sqrt(np.column_stack([low[1:] + shift, high[1:] + shift])).ravel()
    other = tft(bus=(*GAMMA_2_BUS[:2], *same_top), panel=GAMMA_2_PANEL)
    assert buses(other)[1][1] == pytest.approx(buses(other)[2][1])
    assert other.rms_v == pytest.approx(gamma_2_equations())


@pytest.mark.parametrize("scheme", ["bilevel", "frc", "bcm", "subfield", "analog"])
@pytest.mark.parametrize("decay_ms", [None, 20])
def test_codes_span_99_to_half_a_percent_whatever_leaks(scheme, decay_ms):
    shown = tft(scheme=scheme, panel={"decay_ms": decay_ms})
    assert 1 - shown.drive.panel.tv.change(shown.rms_v[[0, -1]]) == pytest.approx([0.99, 0.005])


@pytest.mark.parametrize("bits", [1, 3, 4, 8])
@pytest.mark.parametrize("scheme", ["subfield", "analog"])
def test_square_spacing_is_exact(scheme, bits):
    # The paper's typical threshold and saturation.
    shown = tft(scheme=scheme, bits=bits, spacing="square", off_volts=1.5, on_volts=4.5)
    assert shown.rms_v**2 == pytest.approx(np.linspace(1.5**2, 4.5**2, 2**bits))
    assert shown.drive.gray.fit_error == pytest.approx(0, abs=1e-9)
    sizes = [2] * bits if scheme == "subfield" else [2**bits]
    assert [len(bus) for bus in buses(shown)] == sizes


@pytest.mark.parametrize("bits", [2, 3, 4])
@pytest.mark.parametrize("spacing", ["rms", "gamma"])
def test_fits_are_least_squares_and_report_their_error(spacing, bits):
    shown, even = tft(bits=bits, spacing=spacing), np.linspace(0, 1, 2**bits)
    off_v, on_v = shown.rms_v[[0, -1]]
    spaced = shown.drive.panel.tv.light if spacing == "gamma" else np.asarray
    part = 1 - (1 - even) ** 2.2 if spacing == "gamma" else even
    first, last = spaced([off_v, on_v])

    def misses(rms_v):
        return (spaced(rms_v) - first) / (last - first) - part

    def rms_of(weights):
        sums = (np.arange(2**bits)[:, None] >> np.arange(bits) & 1) @ weights
        return np.sqrt(off_v**2 + (on_v**2 - off_v**2) * sums / weights.sum())

    # The best that any weights can do, found without the product's constraints.
    free = least_squares(lambda w: misses(rms_of(np.exp(w))), np.log(2) * np.arange(bits))
    ours = misses(shown.rms_v)
    assert shown.drive.gray.fit_error == pytest.approx(np.abs(ours).max())
    assert (ours**2).sum() < (misses(rms_of(2.0 ** np.arange(bits))) ** 2).sum()
    assert (ours**2).sum() == pytest.approx(2 * free.cost)


def test_analog_meets_any_spacing():
    shown = tft(scheme="analog", levels=50, target_gamma=2.0)
    light = shown.drive.panel.tv.light(shown.rms_v)[::-1]
    assert light == pytest.approx(light[0] + np.ptp(light) * np.linspace(0, 1, 50) ** 2)


@pytest.mark.parametrize(("bits", "sizes"), [(4, [8, 2]), (6, [8, 8]), (3, [8])])
def test_three_bit_drivers(bits, sizes):
    shown = tft(bits=bits, driver_bits=3, spacing="square")
    assert [len(bus) for bus in buses(shown)] == sizes
    assert np.diff(shown.rms_v**2) == pytest.approx(
        [np.ptp(shown.rms_v**2) / (2**bits - 1)] * (2**bits - 1)
    )
    again = tft(bus=np.concatenate(buses(shown)).tolist(), driver_bits=3)
    assert again.rms_v == pytest.approx(shown.rms_v)


@pytest.mark.parametrize(
    ("invert", "signs"),
    [
        ("frame", [[1, 1], [1, 1]]),
        ("row", [[1, 1], [-1, -1]]),
        ("column", [[1, -1], [1, -1]]),
        ("dot", [[1, -1], [-1, 1]]),
    ],
)
def test_inversion_patterns(invert, signs):
    steps = Shown(drive_of(4, 4, addressing="tft", scheme="analog", invert=invert)).steps
    assert np.array_equal(np.sign(steps[3].pixels), np.tile(signs, (2, 2)))
    assert np.array_equal(np.sign(steps[7].pixels), -np.tile(signs, (2, 2)))


@pytest.mark.parametrize("height", [550, 480])
def test_the_prototypes(height):
    schedule = build_drive(load_panel(f"tft-quad-720x{height}")).schedule
    assert (schedule.columns, schedule.rows, len(schedule.sweeps)) == (1440, 2 * height, 4)
    assert 1 / schedule.cycle_s == pytest.approx(50)
