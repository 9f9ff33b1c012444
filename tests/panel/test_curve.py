import numpy as np
import pytest

from lcdemu.panel.curve import LinearCurve, TableCurve, ThresholdCurve

CURVES = {
    "white": ThresholdCurve(2.0, 2.3, 15),
    "black": ThresholdCurve(1.5, 4.0, 100, "black"),
    "table": TableCurve((0, 1.9, 2.1, 2.3, 5), (1, 0.98, 0.55, 0.1, 0.08)),
    "table with level stretches": TableCurve((1, 2, 3, 4, 5, 6), (0.1, 0.1, 0.5, 0.5, 1, 1)),
    "linear": LinearCurve(3.0),
}


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_curves_are_monotone_from_their_undriven_end(curve):
    light = curve.light(np.linspace(0, 10, 2001))
    assert light[0] == pytest.approx(curve.ends[0])
    assert (np.diff(light) * (-1 if curve.normally_white else 1) >= -1e-15).all()


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_inverses(curve):
    parts = np.linspace(0.001, 0.999, 50)
    np.testing.assert_allclose(curve.change(curve.volts_at(parts)), parts, atol=1e-9)
    light = curve.light(curve.volts_at(parts))
    np.testing.assert_allclose(curve.light(curve.volts_for(light)), light, atol=1e-9)
    assert curve.change(curve.top_v) > 0.9998


def test_datasheet_figures_come_back():
    assert CURVES["white"].light([0, 2.0, 2.3, 50]) == pytest.approx(
        [1, 1 - 0.1 * 14 / 15, 1 - 0.9 * 14 / 15, 1 / 15]
    )
    assert CURVES["black"].light([0, 1.5, 4.0]) == pytest.approx([0.01, 0.109, 0.901])


def test_a_table_passes_through_its_points_and_is_level_beyond():
    table = CURVES["table"]
    assert table.light([*table.volts, 9]) == pytest.approx([*table.transmission, 0.08])


def test_linear_light_follows_mean_square():
    assert CURVES["linear"].light([0, 1.5, 3]) == pytest.approx([0, 0.25, 1])
