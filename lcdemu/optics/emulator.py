"""The emulator: light over time, from a schedule and planes alone."""

import copy
import functools
import math
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from lcdemu.base.arrays import Bytes, Floats
from lcdemu.base.cores import usable_cores
from lcdemu.drive.schedule import Schedule
from lcdemu.optics.cell import cell_of
from lcdemu.optics.kernels import Response, Strip, Timeline, scan_active, scan_passive
from lcdemu.panel.model import Panel

_WINDOW_ERROR = 0.002  # Of full light: what the curvature of the T-V curve may cost in a window.
_MAX_WINDOWS = 256  # In a refresh.
_CELLS_A_THREAD = 30_000
_SETTLED = 1e-4  # Of the state's working range.


class Emulator:
    """A panel showing a picture. It starts at time 0, in that picture's periodic steady state."""

    def __init__(self, schedule: Schedule, panel: Panel, planes: Bytes) -> None:
        self.schedule, self.panel, self.now_s = schedule, panel, 0.0
        self._cell = cell = cell_of(panel)
        self._timeline = _timeline(schedule, panel)
        self._response = Response(
            cell.low,
            cell.width,
            cell.rate,
            cell.skew,
            float(cell.table_u[0] - cell.low) / cell.width,
            cell.width / float(cell.table_u[1] - cell.table_u[0]),
            np.append(cell.table_light, cell.table_light[-1]).astype(np.float32),
        )
        threads = min(usable_cores(), schedule.rows * schedule.columns // _CELLS_A_THREAD)
        edges = np.linspace(0, schedule.columns, min(max(threads, 1), schedule.columns) + 1)
        self._parts = [slice(*ends) for ends in pairwise(edges.astype(int).tolist())]
        self._strips = [_strip(schedule, part) for part in self._parts]
        self.show(planes)
        self.mean_square = self._measure()
        """Rows x columns: the first picture's mean V^2, with the panel's RC."""
        self._window_s, self._quantum = self._resolution()
        self._settle()

    @property
    def period_s(self) -> float:
        """After this, a still's light repeats. An offset makes the two polarities differ."""
        return self.schedule.cycle_s * (2 if self.panel.offset_v else 1)

    def show(self, planes: Bytes) -> None:
        """Change the picture, from now on."""
        picks = self.schedule.picks(planes)
        self._picks = [np.ascontiguousarray(picks[..., part]) for part in self._parts]

    def run_to(self, end_s: float) -> Floats:
        """Go on to a later time. Rows x columns: the integral of transmission on the way."""
        windows = max(math.ceil((end_s - self.now_s) / self._window_s - 1e-6), 1)
        light = self._scan(self._response, self.now_s, end_s, windows, self._quantum)
        self.now_s = end_s
        return light

    def fork(self) -> "Emulator":
        """An independent copy, which spares solving the steady state again."""
        twin = copy.copy(self)
        twin._strips = copy.deepcopy(self._strips)
        return twin

    def _scan(
        self, cell: Response, start_s: float, end_s: float, windows: int, quantum: float
    ) -> Floats:
        scan = scan_active if self.schedule.active else scan_passive

        def run(picks: Bytes, strip: Strip) -> Floats:
            light = np.zeros(strip.state.shape, np.float32)
            scan(self._timeline, picks, strip, cell, start_s, end_s, windows, quantum, light)
            return light

        first, *rest = zip(self._picks, self._strips, strict=True)
        others = [_pool().submit(run, *work) for work in rest]
        light = run(*first)
        return np.hstack([light, *(other.result() for other in others)]) if others else light

    def _measure(self) -> Floats:
        """Each pixel's mean square, once electrodes and held charges have come into step."""
        schedule, time = self.schedule, self._timeline
        # A passive electrode forgets over any time; a held pixel only while it is selected.
        forgetting_s = float(schedule.seconds.sum()) if schedule.active else schedule.cycle_s
        lead = 1 + min(int(12 * time.rc_s / forgetting_s), 1000)
        summing = self._response._replace(rate=0.0)
        for start_s, end_s in ((-lead * schedule.cycle_s, 0.0), (0.0, self.period_s)):
            for strip in self._strips:
                strip.state[:] = 0
            windows = round((end_s - start_s) / schedule.cycle_s)
            self._scan(summing, start_s, end_s, windows, 0.0)
        self._rewind()
        return np.maximum(self._state / np.float32(self.period_s), 0)

    def _resolution(self) -> tuple[float, float]:
        """The longest window, and the most row energy, over which light stays nearly straight."""
        schedule, cell = self.schedule, self._cell
        refresh_s = 1 / self.panel.refresh_hz
        if schedule.active:
            swing = float(np.ptp(schedule.bus_v**2))
        else:  # Between its pulses a pixel gets only the column's half of its mean square.
            swing = float(schedule.seconds @ schedule.select_v[:, 0] ** 2) / schedule.cycle_s
        quantum = cell.straight_over(_WINDOW_ERROR) / cell.fastest
        window_s = min(quantum / max(swing, 1e-9), 0.5 / cell.fastest)
        if schedule.active and not cell.lags:  # Light then changes only as the charge leaks.
            window_s = self.panel.decay_s / 50
        window_s = min(max(window_s, refresh_s / _MAX_WINDOWS), 1.0)
        many_pulses = schedule.cycle_s / len(schedule.sweeps) < window_s / 2
        return window_s, 0.0 if many_pulses else quantum

    def _settle(self) -> None:
        """Solve, pixel by pixel, for the state that one period leaves unchanged."""
        cell, period_s = self._cell, self.period_s
        # A period closes this share of the distance to the steady state, at least and at most.
        least, most = (-math.expm1(-k * period_s) for k in (cell.slowest, cell.fastest))
        state = cell.state_at(self.mean_square)
        closed: Floats = np.full_like(state, math.sqrt(least * most))
        step = drift = None
        for _ in range(20):
            self._state = state
            self.run_to(period_s)
            self._rewind()
            before, drift = drift, self._state - state
            if before is not None and step is not None:  # The secant method.
                moved = np.abs(step) > _SETTLED
                closed = np.divide(before - drift, step, out=closed, where=moved).clip(least, most)
            step = drift / closed
            state = state + step
            # Rounding in float32 hides any drift below a few parts in a million.
            if np.abs(step).max() < 10 * _SETTLED or np.abs(drift).max() < 2e-6:
                break
        self._state = state

    def _rewind(self) -> None:
        """Go back one period, to time 0. After a single cycle the polarity is the wrong one."""
        self.now_s = 0.0
        if not self.panel.offset_v:
            for strip in self._strips:
                for volts in (strip.held, strip.row_v, strip.column_v):
                    np.negative(volts, out=volts)

    @property
    def _state(self) -> Floats:
        return np.hstack([strip.state for strip in self._strips])

    @_state.setter
    def _state(self, state: Floats) -> None:
        for strip, part in zip(self._strips, self._parts, strict=True):
            strip.state[:] = state[:, part]


@functools.cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(usable_cores(), thread_name_prefix="lcdemu-strip")


def _strip(schedule: Schedule, part: slice) -> Strip:
    signs = schedule.column_signs[part].astype(np.float32)
    state = np.zeros((schedule.rows, len(signs)), np.float32)
    return Strip(state, state.copy(), np.zeros(schedule.rows), 0 * signs, signs)


def _timeline(schedule: Schedule, panel: Panel) -> Timeline:
    steps, rc_s = schedule.steps, panel.rc_us * 1e-6
    briefest_s = min(sum(slot.seconds for slot in sweep) for sweep in schedule.sweeps)
    return Timeline(
        np.cumsum(steps.seconds),
        steps.slot,
        steps.group,
        steps.sign,
        schedule.select_v,
        schedule.bus_v.astype(np.float32),
        rc_s,
        min(math.ceil(14 * rc_s / briefest_s), schedule.groups - 1),
        schedule.seconds * (schedule.select_v**2).max(axis=1),
        0.0 if math.isinf(panel.decay_s) else panel.decay_s,
        float(panel.offset_v),
    )
