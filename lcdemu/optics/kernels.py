"""The compiled inner loops: voltages into energy, and energy into light.

No loop steps every pixel through every slot. The integral of (r - c)^2 over a window is that of
r^2, plus that of c^2, less twice that of r*c. A column's c^2 is shared by all its pixels, and r is
zero but for the selected rows. So slots cost one row of work, and only windows cost a panel. A row
is also brought up to date just before and after its select time, which puts each pulse at its own
moment in the window.
"""

import math
from typing import NamedTuple

import numpy as np

from lcdemu.base.arrays import Bytes, Floats, Integers
from lcdemu.base.compiled import kernel

f32 = np.float32
_MOMENT_S = 1e-12  # Anything shorter is rounding.
_TAIL_V = 1e-5  # A deselected row below this has settled.


class Timeline(NamedTuple):
    """One cycle of a schedule, as arrays."""

    ends_s: Floats  # Of each step.
    slot: Integers
    group: Integers
    sign: Floats
    select_v: Floats
    bus_v: Floats
    rc_s: float
    tail_groups: int  # How many deselected groups may still be settling.
    select_energy: Floats  # Of each slot's row voltage, in V^2 s.
    decay_s: float  # 0 for none.
    offset_v: float


class Response(NamedTuple):
    """A `Cell` in the form that `_relax` takes."""

    low: float
    width: float
    rate: float  # 0 makes the state a plain sum of energy.
    skew: float
    table_start: float  # x at the table's first entry.
    table_density: float  # Entries for each unit of x.
    table: Floats


class Strip(NamedTuple):
    """The state of some neighbouring columns. Strips share nothing, so each can have a thread."""

    state: Floats  # Rows x columns: y.
    held: Floats  # Rows x columns. Passive: energy not yet applied. Active: the pixel's volts.
    row_v: Floats
    column_v: Floats
    column_signs: Floats


@kernel
def _relax(state: Floats, energy: Floats, seconds: float, cell: Response, light: Floats) -> None:
    """Take a row through a span with this much V^2*t, and add its light times the span."""
    if cell.rate == 0:
        for j in range(len(state)):
            state[j] += energy[j]
        return
    one, half, sixth, skew = f32(1), f32(0.5), f32(1 / 6), f32(cell.skew)
    to_x, low_x = f32(1 / (seconds * cell.width)), f32(cell.low / cell.width)
    reach = f32(min(cell.rate * seconds, 1e6))
    start, density, last = f32(cell.table_start), f32(cell.table_density), f32(len(cell.table) - 2)
    for j in range(len(state)):
        drive, y = energy[j] * to_x - low_x, state[j]
        inside = min(max(y, f32(0)), one)
        bend = one / (skew + (one - skew) * inside)
        slope = skew * bend * bend
        x = inside * bend + (y - inside) * slope
        # An exponential step: `gap` is the mean of drive - x, with (1 - exp(-z))/z as a fraction
        # that stays right for any z.
        z = reach * slope
        series = one + z * (half + z * sixth)
        gap = (drive - x) * series / (one + z * series)
        state[j] = y + reach * gap
        energy[j] = min(max((drive - gap - start) * density, f32(0)), last)
    table, weight = cell.table, f32(seconds)
    for j in range(len(state)):
        entry = np.uint32(energy[j])
        below, above = table[entry], table[entry + np.uint32(1)]
        light[j] += weight * (below + (energy[j] - f32(entry)) * (above - below))


@kernel
def _catch_up(
    strip: Strip,
    rows: tuple[int, int],
    seconds: float,
    shared: Floats,
    keep: float,
    cell: Response,
    scratch: Floats,
    light: Floats,
) -> None:
    """Apply what these passive rows are owed. `keep` is 1, or 0 if `shared` restarts from zero."""
    for row in range(rows[0], min(rows[1], len(strip.state))):
        owed = strip.held[row]
        for j in range(len(owed)):
            scratch[j] = shared[j] + owed[j]
            owed[j] = -f32(keep) * shared[j]
        if seconds > _MOMENT_S:
            _relax(strip.state[row], scratch, seconds, cell, light[row])


@kernel
def scan_passive(
    time: Timeline,
    picks: Bytes,
    strip: Strip,
    cell: Response,
    start_s: float,
    end_s: float,
    windows: int,
    quantum: float,
    light: Floats,
) -> None:
    """Add the integral of light from `start_s` to `end_s` to `light`.

    `quantum` is the row energy that a pixel may take in one go; 0 leaves pulses spread over their
    window, for drives with many pulses in each.
    """
    rows, width = strip.state.shape
    lines, groups = time.select_v.shape[1], picks.shape[1]
    cycle_s, rc_s, column_v = time.ends_s[-1], time.rc_s, strip.column_v
    shared = np.zeros(width, f32)  # Each column's energy so far in this window.
    target, area = np.empty(width, f32), np.empty(width, f32)
    moment, scratch = np.empty(width, f32), np.empty(width, f32)
    updated_s = np.full(groups, start_s)
    cycle = int(start_s // cycle_s)
    step = min(np.searchsorted(time.ends_s, start_s - cycle * cycle_s), len(time.ends_s) - 1)
    now, selected, pending = start_s, -1, 0.0

    for window in range(1, windows + 1):
        window_end = start_s + (end_s - start_s) * window / windows
        while now < window_end:
            step_end = cycle * cycle_s + time.ends_s[step]
            until = max(min(step_end, window_end), now)
            span, slot, group = until - now, time.slot[step], time.group[step]
            sign = time.sign[step] * (1 - 2 * (cycle % 2))

            if quantum > 0 and (group != selected or pending > quantum):
                for due in (selected, group):
                    if due >= 0 and now > updated_s[due]:
                        own, waited = (due * lines, (due + 1) * lines), now - updated_s[due]
                        _catch_up(strip, own, waited, shared, 1.0, cell, scratch, light)
                        updated_s[due] = now
                selected, pending = group, 0.0
            pending += time.select_energy[slot]

            # An electrode is at its target plus a lag that dies as e = exp(-t/rc). Over the span,
            # e ends at `left`, and the integrals of e and e^2 are `once` and `twice`.
            left = math.exp(-min(span / rc_s, 30.0)) if rc_s > 0 else 0.0
            once, twice = rc_s * (1 - left), rc_s / 2 * (1 - left * left)
            bus, pick = time.bus_v[slot], picks[slot, group]
            if len(bus) == 2:  # The usual case, in a form that vectorizes.
                low, high = f32(sign * bus[0]), f32(sign * bus[1])
                for j in range(width):
                    target[j] = high if pick[j] else low
            else:
                for j in range(width):
                    target[j] = sign * bus[pick[j]]
            for j in range(width):
                lag = column_v[j] - target[j]
                area[j] = target[j] * f32(span) + lag * f32(once)
                moment[j] = target[j] * f32(once) + lag * f32(twice)
                shared[j] += target[j] * area[j] + lag * moment[j]
                column_v[j] = target[j] + lag * f32(left)

            for back in range(time.tail_groups + 1):
                first = (group - back) % groups * lines
                for row in range(first, min(first + lines, rows)):
                    aim = sign * time.select_v[slot, row - first] if back == 0 else 0.0
                    row_lag = strip.row_v[row] - aim
                    strip.row_v[row] = aim + row_lag * left
                    if aim != 0 or abs(row_lag) > _TAIL_V:
                        energy = f32(
                            aim * aim * span + 2 * aim * row_lag * once + row_lag**2 * twice
                        )
                        by_area, by_moment, owed = f32(2 * aim), f32(2 * row_lag), strip.held[row]
                        for j in range(width):
                            owed[j] += energy - by_area * area[j] - by_moment * moment[j]

            now = until
            if step_end <= window_end:
                step += 1
                if step == len(time.ends_s):
                    step, cycle = 0, cycle + 1

        for due in range(groups):
            own, waited = (due * lines, (due + 1) * lines), now - updated_s[due]
            _catch_up(strip, own, waited, shared, 0.0, cell, scratch, light)
        updated_s[:] = now
        shared[:] = 0


@kernel
def scan_active(
    time: Timeline,
    picks: Bytes,
    strip: Strip,
    cell: Response,
    start_s: float,
    end_s: float,
    windows: int,
    quantum: float,
    light: Floats,
) -> None:
    """As `scan_passive`, for pixels that sample their column and hold it. Rows are independent."""
    rows, width = strip.state.shape
    cycle_s, sweeps = time.ends_s[-1], len(picks)
    energy = np.empty(width, f32)
    for row in range(rows):
        held, now, window = strip.held[row], start_s, 1
        turn = (int(start_s // cycle_s) - 1) * sweeps  # Selections of this row since time zero.
        while window <= windows:
            cycle, sweep = divmod(turn, sweeps)
            step = sweep * rows + row
            begin = time.ends_s[step - 1] if step else 0.0
            select_s = cycle * cycle_s + begin
            # A selection on the border between two calls belongs to the later one.
            if select_s < start_s - _MOMENT_S:
                turn += 1
                continue
            window_end = start_s + (end_s - start_s) * window / windows
            selects = select_s < window_end - _MOMENT_S
            span = (select_s if selects else window_end) - now
            if span > _MOMENT_S:
                left, holds = 1.0, span
                if time.decay_s > 0:
                    left = math.exp(-span / time.decay_s)
                    holds = -time.decay_s / 2 * math.expm1(-2 * span / time.decay_s)
                for j in range(width):
                    energy[j] = held[j] * held[j] * f32(holds)
                    held[j] *= f32(left)
                _relax(strip.state[row], energy, span, cell, light[row])
                now += span
            if not selects:
                window += 1
                continue
            line_s = time.ends_s[step] - begin
            short = f32(math.exp(-min(line_s / time.rc_s, 30.0)) if time.rc_s > 0 else 0.0)
            sign = f32(time.sign[step] * (1 - 2 * (cycle % 2)))
            bus, pick = time.bus_v[sweep], picks[sweep, row]
            for j in range(width):
                source = sign * strip.column_signs[j] * bus[pick[j]]
                held[j] = source + (held[j] - source) * short + f32(time.offset_v)
            turn += 1
