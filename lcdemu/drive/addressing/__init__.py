"""Addressings: how rows are selected. A new one is a function and a row here."""

from collections.abc import Callable
from dataclasses import dataclass

from lcdemu.drive.addressing import line, multiline, restricted
from lcdemu.drive.addressing.scan import Scan


@dataclass(frozen=True)
class Addressing:
    """The keyword-only parameters of `plan` are the options that the addressing accepts."""

    plan: Callable[..., Scan]
    offers: frozenset[str]  # Keys of schemes.NEEDS.
    summary: str
    matrix: str = "passive"
    shifted: bool = False  # All electrodes move with the polarity, to fit one positive supply.


_MARKS = frozenset({"on-off"})
_GENERAL = _MARKS | {"frames", "pulses"}
_LINE = _GENERAL | {"column-levels"}
_HELD = _MARKS | {"frames", "held-levels"}

ADDRESSINGS = {
    "apt": Addressing(line.alt_pleshko, _LINE, "Alt and Pleshko: one row at a time"),
    "iapt": Addressing(line.alt_pleshko, _LINE, "apt from one supply, by six levels", shifted=True),
    "bat": Addressing(multiline.binary, _GENERAL, "Binary: all rows at once, up to 11"),
    "hat": Addressing(multiline.hybrid, _GENERAL, "Hybrid: groups, two column levels"),
    "ihat": Addressing(multiline.improved_hybrid, _GENERAL, "Improved hybrid: l+1 column levels"),
    "ihat-s3": Addressing(multiline.three_level, _GENERAL, "ihat with three column levels"),
    "ihat-s4": Addressing(multiline.four_level, _GENERAL, "ihat with four column levels"),
    "mla": Addressing(multiline.multi_line, _GENERAL, "Multi-line: ihat with Hadamard patterns"),
    "rpat-nc": Addressing(
        restricted.negative_contrast, _MARKS, "A few OFF traces on an ON background", shifted=True
    ),
    "rpat-pc": Addressing(
        restricted.positive_contrast, _MARKS, "A few ON traces on an OFF background", shifted=True
    ),
    "fmt": Addressing(restricted.frame_multiplexed, _MARKS, "One trace a refresh", shifted=True),
    "prt": Addressing(restricted.pseudo_random, _MARKS, "One trace, by a pseudo-random sequence"),
    "tft": Addressing(line.thin_film, _HELD, "Active matrix: sample and hold", matrix="active"),
}
