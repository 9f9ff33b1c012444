import numpy as np
import pytest

from lcdemu.optics.quality import lightness, picture_error, uniformity
from lcdemu.optics.viewer import Viewer
from tests.optics.shows import drive_on, show_of


def test_uniformity_compares_only_pixels_of_one_code():
    codes, light = np.array([[0, 0, 255, 255]], np.uint8), np.array([[0.9, 0.9, 0.1, 0.3]])
    wanted = {"spread": 0.2 / 0.5, "deviation": np.sqrt(0.02 / 4) / 0.5}
    assert uniformity(light, codes, 0.5) == pytest.approx(wanted)


def test_only_rc_makes_shadows_and_more_makes_them_deeper():
    codes = np.zeros((64, 2), np.uint8)
    codes[10:50:2, 1] = 1
    spreads = []
    for rc_us in (0, 0.5, 2):
        drive = drive_on("stn-128x64", {"width": 2, "rc_us": rc_us}, scheme="bilevel")
        light = drive.panel.tv.light(np.sqrt(show_of(drive, codes).settled.mean_square))
        spreads.append(uniformity(light, codes, np.ptp(drive.light))["spread"])
    assert spreads[0] < 1e-4
    assert 0.002 < spreads[1] < spreads[2] / 2


def test_lightness_is_cie_l_star():
    # L* = 116*Y^(1/3) - 16.
    assert lightness(np.array([[0, 0.125, 1]]))[0] == pytest.approx([0, 42, 100], abs=1e-3)


def test_picture_error_is_taken_after_the_eyes_blur():
    panel = drive_on("ideal", {"width": 16, "height": 4}).panel
    checks = (np.indices((4, 16, 1)).sum(axis=0) % 2).astype(np.float32)
    gray = np.full_like(checks, 0.5)
    near, far = (picture_error(checks, gray, 1, Viewer(panel, mm)) for mm in (30, 1000))
    assert near["lightness_error"] == pytest.approx(50, abs=0.1)
    assert near["ssim"] < 0.1
    assert far == pytest.approx({"lightness_error": 0, "ssim": 1}, abs=0.01)
