"""A drive's firmware tables."""

from dataclasses import dataclass, field

import numpy as np

from lcdemu.base.arrays import Floats, Integers
from lcdemu.base.errors import UsageError
from lcdemu.drive.model import Drive
from lcdemu.drive.rails import Rails, rails_of
from lcdemu.export.table import Table
from lcdemu.picture.ladder import Ladder
from lcdemu.picture.subpixels import LUMA_WEIGHTS
from lcdemu.picture.tone import Tone, tone_table

_WEIGHT_BITS = 8


@dataclass
class Lut:
    constants: dict[str, int]
    tables: list[Table] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)  # What rounding costs.

    def add(self, name: str, axes: str, values: Floats | Integers, note: str) -> None:
        self.tables.append(Table(name, tuple(axes.split()), np.rint(values).astype(np.int64), note))


def drive_lut(drive: Drive, tone: Tone) -> Lut:
    """The tables that need no knowledge of the board."""
    schedule = drive.schedule
    lut = Lut(
        {
            "ROWS": schedule.rows,
            "COLUMNS": schedule.columns,
            "LINES": schedule.lines,
            "GROUPS": schedule.groups,
            "LEVELS": drive.levels,
            "PLANES": schedule.planes,
            "SWEEPS": len(schedule.sweeps),
            "SLOTS": len(schedule.slots),
            "BUS_SIZE": schedule.bus_v.shape[1],
            "INVERT_GROUPS": schedule.invert_groups,
            "INVERT_COLUMNS": int(schedule.invert_columns),
        }
    )
    gamma = Ladder.of(drive.light).nearest(tone_table(tone, 255))
    lut.add("gamma", "gray", gamma, "the code whose light is nearest to that of an 8-bit gray.")
    light = drive.light / max(drive.light.max(), 1) * 65535
    lut.add("light", "code", light, "transmission, where 65535 is the clear glass.")
    _add_patterns(lut, drive)
    lut.add("slot_ns", "slot", schedule.seconds * 1e9, "how long one group gets the slot.")
    for name, axes, volts, note in _buses(drive, rails_of(drive)):
        lut.add(f"{name}_mv", axes, volts * 1000, f"{note}, in millivolts.")
    if "W" in "".join(drive.panel.subpixels):
        weights = np.diff(np.rint(np.cumsum(LUMA_WEIGHTS) * 2**_WEIGHT_BITS), prepend=0)
        lut.constants["WHITE_SHIFT"] = _WEIGHT_BITS
        lut.add(
            "white_weight", "rgb", weights, "W = (weighted sum of linear R, G, B) >> WHITE_SHIFT."
        )
    return lut


def add_timer(lut: Lut, drive: Drive, clock_hz: float, bits: int) -> None:
    exact = drive.schedule.seconds * clock_hz
    ticks = np.rint(exact)
    if ticks.min() < 1:
        raise UsageError(
            f"The shortest slot is {exact.min():.2g} ticks at --clock-hz {clock_hz:g}. "
            f"Use a clock of {np.ceil(clock_hz / exact.min()):.0f} Hz or more."
        )
    if ticks.max() >= 2**bits:
        raise UsageError(
            f"The longest slot is {ticks.max():.0f} ticks, too many for --timer-bits {bits}. "
            "Lower --clock-hz, or use a wider timer."
        )
    lut.add("slot_ticks", "slot", ticks, f"slot_ns in ticks of {clock_hz:.10g} Hz.")
    lut.figures["timer_error"] = float(np.abs(ticks / exact - 1).max())


def add_dac(lut: Lut, drive: Drive, bits: int, vref: float) -> None:
    """Codes for a DAC that gives code * vref / 2^bits. A bipolar drive's 0 V is its mid-scale."""
    rails, step_v = rails_of(drive), vref / 2**bits
    zero = 0 if drive.shifted else 2 ** (bits - 1)

    def code(volts: Floats) -> Floats:
        return np.rint(volts / step_v) + zero

    ends = code(rails.levels[[0, -1]])
    if ends[0] < 0 or ends[1] >= 2**bits:
        least = rails.levels[-1] * 2**bits / max(2**bits - 1 - zero, 0.5)
        raise UsageError(
            f"The drive spans {rails.supply_v:.3f} V, more than a {bits}-bit DAC reaches with "
            f"--vref {vref:g}. Give --vref {np.ceil(least * 100) / 100:g} or more: the full scale "
            "after any amplifier."
        )
    lut.constants["DAC_ZERO"] = zero
    for name, axes, volts, note in _buses(drive, rails):
        lut.add(f"{name}_dac", axes, code(volts), f"{note}: (code - DAC_ZERO) * {step_v:.6g} V.")
    idle = code(rails.idle_v)[..., None]
    select_v, bus_v = ((code(volts) - idle) * step_v for volts in (rails.select_v, rails.bus_v))
    square = np.mean(
        [drive.mean_square(*both) for both in zip(select_v, bus_v, strict=True)], axis=0
    )
    miss = np.abs(drive.panel.tv.light(np.sqrt(square)) - drive.light).max()
    lut.figures["dac_light_error"] = float(miss / np.ptp(drive.light))


def _add_patterns(lut: Lut, drive: Drive) -> None:
    schedule = drive.schedule
    lut.add("pattern", "code slot", drive.pattern, "a pixel's data in each slot of the cycle.")
    if drive.gray.row_phase:
        lut.constants["PHASES"] = len(drive.gray.row_phase)
        lut.add(
            "phase",
            "row",
            np.array(drive.gray.row_phase),
            "pixel (x, y) reads pattern (x + phase[y % PHASES]) * (SLOTS / PHASES) slots ahead.",
        )
    width = max(len(slot.planes) for slot in schedule.slots)
    lut.constants["SLOT_BITS"] = width
    planes = [
        slot.planes + (schedule.planes,) * (width - len(slot.planes)) for slot in schedule.slots
    ]
    note = "the plane for each bit of a column's place on the bus; PLANES stands for none."
    lut.add("slot_plane", "slot bit", np.array(planes), note)
    if schedule.lines > 1:
        note = "1 where a selected row is negative, in polarity 0."
        lut.add("row_pattern", "slot line", (schedule.select_v < 0).astype(int), note)
    for name, values in drive.scan.tables().items():
        note = "a column's place on the bus, by how many of its data differ from row_pattern."
        lut.add(name, "mismatches", values, note)


def _buses(drive: Drive, rails: Rails) -> list[tuple[str, str, Floats, str]]:
    buses = [("column", "polarity slot place", rails.bus_v, "the column bus")]
    if not drive.schedule.active:
        buses.append(("row", "polarity slot line", rails.select_v, "a selected row"))
    if drive.shifted:
        buses.append(("idle", "polarity slot", rails.idle_v, "an unselected row"))
        buses.append(("ladder", "level", rails.levels, "every level of the supply ladder"))
    return buses
