"""The waveforms of chosen electrodes and pixels, step by step."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lcdemu.base.arrays import Bytes, Floats, Integers
from lcdemu.drive.model import Drive
from lcdemu.drive.rails import rails_of


@dataclass(frozen=True, eq=False)
class Waveforms:
    """The first `count` steps of a picture's drive. Each trace has one value a step."""

    drive: Drive
    planes: Bytes
    count: int
    rows: Sequence[int]
    columns: Sequence[int]
    pixels: Sequence[tuple[int, int]]  # Row, column.

    @cached_property
    def picks(self) -> Bytes:
        return self.drive.schedule.picks(self.planes)

    @cached_property
    def edges_s(self) -> Floats:
        """When each step starts, and when the last ends."""
        return np.append(0, np.cumsum(np.resize(self.drive.schedule.steps.seconds, self.count)))

    @cached_property
    def idle_v(self) -> Floats:
        """An unselected row: 0, unless the drive shifts its levels."""
        return self._idle_v(np.arange(self.count))

    def traces(self) -> dict[str, Floats]:
        """Ideal volts at the start of each step. An active matrix's row is its gate, 0 or 1."""
        steps = np.arange(self.count)
        word = "gate" if self.drive.schedule.active else "row"
        return {
            **{f"{word}_{row}": self._row_v(row, steps) for row in self.rows},
            **{f"column_{column}": self._column_v(column, steps) for column in self.columns},
            **{f"pixel_{r}_{c}": self._pixel_v(r, c, steps, rc_s=0) for r, c in self.pixels},
        }

    def sampled(self, offsets: Floats) -> tuple[Floats, dict[str, Floats]]:
        """Times and traces as the glass sees them, at `offsets` (steps x samples) into each step.

        Passive electrodes are rounded by the panel's RC; active pixels charge through it and decay.
        """
        schedule, panel = self.drive.schedule, self.drive.panel
        steps, rc_s = np.arange(self.count), panel.rc_us * 1e-6
        traces = {name: v[:, None] + 0 * offsets for name, v in self.traces().items()}
        if schedule.active:
            for row, column in self.pixels:
                held = self._pixel_v(row, column, steps, rc_s)
                traces[f"pixel_{row}_{column}"] = held[:, None] * np.exp(-offsets / panel.decay_s)
        elif rc_s:
            left = np.exp(-np.diff(self.edges_s) / rc_s)
            for name, ideal in traces.items():
                target = ideal[:, 0]
                start = [target[0]]
                for volts, share in zip(target[:-1].tolist(), left.tolist(), strict=False):
                    start.append(volts + (start[-1] - volts) * share)
                traces[name] = ideal + (start - target)[:, None] * np.exp(-offsets / rc_s)
        times = self.edges_s[:-1, None] + offsets
        return times.ravel(), {name: volts.ravel() for name, volts in traces.items()}

    def _idle_v(self, steps: Integers) -> Floats:
        slot, _, sign = self.drive.schedule.at(steps)
        return rails_of(self.drive).idle_v[(sign < 0).astype(int), slot]

    def _row_v(self, row: int, steps: Integers) -> Floats:
        schedule = self.drive.schedule
        slot, group, sign = schedule.at(steps)
        selected = group == row // schedule.lines
        if schedule.active:
            return selected * 1.0
        return selected * sign * schedule.select_v[slot, row % schedule.lines] + self._idle_v(steps)

    def _column_v(self, column: int, steps: Integers) -> Floats:
        schedule = self.drive.schedule
        volts = schedule.column_v(self.picks[..., [column]], steps)[:, 0]
        return volts * schedule.column_signs[column] + self._idle_v(steps)

    def _pixel_v(self, row: int, column: int, steps: Integers, rc_s: float) -> Floats:
        schedule, panel = self.drive.schedule, self.drive.panel
        if not schedule.active:
            return self._row_v(row, steps) - self._column_v(column, steps)
        # Start two cycles early, so that the pixel already holds a charge at time zero.
        lead = 2 * len(schedule.steps.slot)
        early = np.arange(-lead, len(steps))
        seconds = schedule.seconds[schedule.at(early)[0]]
        gate, source = self._row_v(row, early), self._column_v(column, early)
        short = np.exp(-seconds / rc_s) if rc_s else 0 * seconds
        decay = np.exp(-seconds / panel.decay_s)
        volts, held = np.empty(len(early)), 0.0
        for step in range(len(early)):
            if gate[step]:
                held = source[step] + (held - source[step]) * short[step] + panel.offset_v
            volts[step] = held
            held *= decay[step]
        return volts[lead:]
