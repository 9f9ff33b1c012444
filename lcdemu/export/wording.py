"""Figures as people read them, the same in the terminal, the video and the report."""

import math
from collections.abc import Mapping

_PREFIXES = {-9: "n", -6: "u", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}


def number(value: float | None, form: str = ".4g", unit: str = "", absent: str = "none") -> str:
    if value is None or not math.isfinite(value):
        return absent
    return f"{value:{form}} {unit}".rstrip()


def prefixed(value: float, unit: str) -> str:
    """
    >>> prefixed(0.000346, "W"), prefixed(0, "V")
    ('346 uW', '0 V')
    """
    value = float(f"{value:.3g}") if abs(value) > 1e-12 else 0
    power = min(max(math.floor(math.log10(abs(value)) / 3) * 3, -9), 9) if value else 0
    return f"{value / 10**power:.3g} {_PREFIXES[power]}{unit}"


def flicker_rows(metrics: Mapping[str, float | None]) -> list[tuple[str, str]]:
    return [
        ("Percent flicker", number(metrics["percent"], ".2f", "%")),
        ("Flicker index", number(metrics["index"], ".4f")),
        ("JEITA", number(metrics["jeita_db"], ".1f", "dB")),
        ("VESA", number(metrics["vesa_db"], ".1f", "dB")),
        ("Frequency", number(metrics["frequency_hz"], ".1f", "Hz")),
        ("Visibility", number(metrics["visibility"], ".2f")),
    ]
