"""Embedded ICC profiles, made here from the tags of ICC.1:2001-04."""

import struct

import numpy as np
import pytest
from PIL import Image, ImageCms

from tests.picture.files import noise, rgba, saved, still

D50 = (0.9642, 1.0, 0.8249)
# sRGB's primaries, adapted to D50 (ICC, "How to interpret the sRGB color space").
RED, GREEN, BLUE = (0.4361, 0.2225, 0.0139), (0.3851, 0.7169, 0.0971), (0.1431, 0.0606, 0.7141)
LINEAR = b"curv" + bytes(8)
SRGB_OF_HALF_LIGHT = 188  # IEC 61966-2-1: 1.055 * (128 / 255) ** (1 / 2.4) - 0.055, times 255.


def fixed(values):
    return b"".join(struct.pack(">i", round(value * 65536)) for value in values)


def xyz(values):
    return b"XYZ " + bytes(4) + fixed(values)


def profile(space, kind=b"mntr", connection=b"XYZ ", **tags):
    start, table, body = 132 + 12 * len(tags), b"", b""
    for name, data in tags.items():
        table += struct.pack(">4sII", name.encode(), start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    fields = start + len(body), 0x02100000, kind, space, connection, b"acsp", fixed(D50), len(tags)
    return struct.pack(">I4xI4s4s4s12x4s28x12s48xI", *fields) + table + body


def linear_rgb(red=RED, green=GREEN):
    curves = {"rTRC": LINEAR, "gTRC": LINEAR, "bTRC": LINEAR}
    return profile(b"RGB ", rXYZ=xyz(red), gXYZ=xyz(green), bXYZ=xyz(BLUE), **curves)


def first_pixel(image, path, icc):
    return rgba(still(saved(image, path, icc_profile=icc, lossless=True)))[0, 0] * 255


@pytest.mark.parametrize("suffix", ["png", "jpg", "tif", "webp"])
def test_the_curve_is_followed(tmp_path, suffix):
    image = Image.new("RGB", (8, 8), (128, 128, 128))
    read = first_pixel(image, tmp_path / f"a.{suffix}", linear_rgb())
    assert read[:3] == pytest.approx([SRGB_OF_HALF_LIGHT] * 3, abs=1)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_the_primaries_are_followed(tmp_path, mode):
    image = Image.new("RGB", (2, 2), (255, 0, 0)).convert(mode)
    read = first_pixel(image, tmp_path / "a.png", linear_rgb(red=GREEN, green=RED))
    assert read == pytest.approx([0, 255, 0, 255], abs=2)


@pytest.mark.parametrize(
    ("mode", "value", "alpha"), [("L", 128, 255), ("LA", (128, 77), 77), ("I;16", 32896, 255)]
)
def test_gray_profile(tmp_path, mode, value, alpha):
    icc = profile(b"GRAY", kTRC=LINEAR, wtpt=xyz(D50))
    read = first_pixel(Image.new(mode, (2, 2), value), tmp_path / "a.png", icc)
    assert read == pytest.approx([SRGB_OF_HALF_LIGHT] * 3 + [alpha], abs=1)


def test_cmyk_profile(tmp_path):
    # A press on which only black ink darkens the paper: L* 100 without it, 0 with.
    corners = b"".join(bytes([0 if inks % 2 else 255, 128, 128]) for inks in range(16))
    ramp = bytes(range(256))
    table = b"mft1" + bytes([0, 0, 0, 0, 4, 3, 2, 0]) + fixed(np.eye(3).ravel())
    icc = profile(b"CMYK", b"prtr", b"Lab ", A2B0=table + ramp * 4 + corners + ramp * 3)
    read = first_pixel(Image.new("CMYK", (8, 8), (255, 0, 0, 0)), tmp_path / "a.jpg", icc)
    assert read == pytest.approx([255] * 4, abs=2)  # Without the profile it would be cyan.


def test_an_srgb_profile_changes_nothing(tmp_path):
    icc = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    values = noise(16, 16, 3)
    path = saved(Image.fromarray(values), tmp_path / "a.png", icc_profile=icc)
    assert np.array_equal(still(path).colour, values)


@pytest.mark.parametrize("icc", [b"nonsense", linear_rgb()[:150]], ids=["nonsense", "cut"])
def test_a_bad_profile_costs_a_warning(tmp_path, caplog, icc):
    read = first_pixel(Image.new("RGB", (2, 2), (9, 99, 199)), tmp_path / "a.png", icc)
    assert read == pytest.approx([9, 99, 199, 255])
    assert "a.png: its colour profile is unusable" in caplog.text
