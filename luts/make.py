"""Remake the tables in this folder: python luts/make.py"""

from pathlib import Path
from typing import Any

import lcdemu

SETS: dict[str, dict[str, Any]] = {
    "stn_128x64_frc": {"scheme": "frc", "bits": 2, "frc_phase": "spread", "addressing": "iapt"},
    "stn_128x64_sat": {"scheme": "sat", "bits": 4, "addressing": "iapt"},
    "stn_84x48_bilevel": {"panel": "stn-84x48", "scheme": "bilevel", "addressing": "iapt"},
    "stn_320x240_mla": {"panel": "stn-320x240", "scheme": "sat", "bits": 4, "addressing": "mla"},
    "tn_16x16_am": {"panel": "tn-16x16", "scheme": "am", "bits": 3},
    "tft_quad_720x550_subfield": {"panel": "tft-quad-720x550", "scheme": "subfield", "bits": 4},
}


def make(folder: Path) -> None:
    for name, options in SETS.items():
        lcdemu.lut(folder / f"{name}.h", **options)


if __name__ == "__main__":
    make(Path(__file__).parent)
