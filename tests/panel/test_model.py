import dataclasses

import numpy as np
import pytest

from lcdemu.base.errors import LcdemuError
from lcdemu.panel.file import load_panel


@pytest.mark.parametrize(
    ("name", "electrodes"),
    [("stn-128x64", (64, 128)), ("tft-640x480", (480, 1920)), ("tft-quad-720x550", (1100, 1440))],
)
def test_rows_and_columns_count_subpixels(name, electrodes):
    panel = load_panel(name)
    assert (panel.rows, panel.columns) == electrodes


def test_a_passive_panel_is_off_at_v10_and_on_at_the_best_selection_ratio():
    # Alt and Pleshko's limit for 16 rows is 1.2910.
    assert load_panel("tn-16x16").default_volts() == pytest.approx((1.45, 1.45 * 1.2910), rel=1e-4)


def test_an_active_panel_spans_nearly_all_of_its_light():
    panel = load_panel("tft-640x480")
    assert panel.tv.change(panel.default_volts()) == pytest.approx([0.01, 0.995])


def test_held_share_is_the_mean_square_of_the_decay():
    seconds = (np.arange(10_000) + 0.5) * 1e-5
    expected = np.mean(np.exp(-seconds / 0.3) ** 2)
    assert load_panel("tft-640x480").held_share(0.1) == pytest.approx(expected)
    assert load_panel("ideal").held_share(0.1) == 1


def test_a_panel_too_large_to_hold_is_refused():
    with pytest.raises(LcdemuError, match="smaller --size"):
        dataclasses.replace(load_panel("tft-640x480"), width=8000, height=8000)
