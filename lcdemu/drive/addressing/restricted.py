"""Restricted patterns: with few marks in a column, contrast no longer depends on the rows.

After Ruckmongathan, "An LCD for Multitrace Oscilloscopes". The sources name RPAT-PC and PRT
without formulas; those two are derived.
"""

import math
from dataclasses import dataclass

import numpy as np

from lcdemu.base.arrays import Bytes
from lcdemu.base.errors import LcdemuError, UsageError
from lcdemu.drive.addressing.scan import Scan


@dataclass(frozen=True, eq=False, kw_only=True)
class TraceScan(Scan):
    """One row at a time. Dummy rows bring every column up to the same number of marks."""

    traces: int
    mark: int  # The code of a marked pixel.

    @property
    def blank(self) -> int:
        return 1 - self.mark

    @property
    def marks(self) -> int:
        return self.traces

    def pick(self, plane: Bytes) -> Bytes:
        spare = self.traces - self._count(plane)
        filled = np.arange(self.dummy_rows)[:, None] < spare
        return np.vstack([plane, np.where(filled, self.mark, self.blank).astype(np.uint8)])[None]

    def _count(self, plane: Bytes) -> Bytes:
        counts = (plane == self.mark).sum(axis=0)
        if counts.max() > self.traces:
            shade = "ON" if self.mark else "OFF"
            raise LcdemuError(
                f"column {counts.argmax()} has {counts.max()} marked ({shade}) pixels, and this "
                f"drive shows {self.traces} (--traces). Thin the lines, use rpat-nc or rpat-pc "
                "with more --traces, or add --negative if marks and background are swapped."
            )
        return counts


class FrameScan(TraceScan):
    """Each refresh shows one mark of each column, or else the dummy row."""

    def pick(self, plane: Bytes) -> Bytes:
        counts, marked = self._count(plane), plane == self.mark
        turn = np.arange(1, self.traces + 1)[:, None, None]
        shown = marked & (marked.cumsum(axis=0) == turn)
        return (~np.concatenate([shown, counts < turn], axis=1)).astype(np.uint8)


class SequenceScan(TraceScan):
    """All rows at once. A column copies its marked row, so that pixel sees no voltage at all."""

    def pick(self, plane: Bytes) -> Bytes:
        # A column with no mark rests at bus[0]. That differs from every row in as many slots as
        # another row does, so it needs no dummy row.
        has_mark = self._count(plane) > 0
        if len(plane) > self.lines:
            raise LcdemuError(f"prt drives {self.lines} rows; got {len(plane)}. Leave out --fit.")
        copied = (self.patterns < 0)[:, (plane == self.mark).argmax(axis=0)] & has_mark
        return copied.astype(np.uint8)[:, None]


def negative_contrast(rows: int, *, traces: int = 4) -> Scan:
    """RPAT-NC: OFF marks on an ON background, whose columns rest at 0. One trace is PCT."""
    return TraceScan(np.array([[math.sqrt(traces)]]), (1.0, 0.0), traces, traces=traces, mark=0)


def positive_contrast(rows: int, *, traces: int = 4) -> Scan:
    """RPAT-PC: ON marks on an OFF background."""
    return TraceScan(np.array([[math.sqrt(traces)]]), (0.0, -1.0), traces, traces=traces, mark=1)


def frame_multiplexed(rows: int, *, traces: int = 4) -> Scan:
    """FMT: the single-trace drive, showing the traces in turn."""
    return FrameScan(
        np.ones((traces, 1)),
        (1.0, 0.0),
        dummy_rows=1,
        distributed=True,
        refreshes=traces,
        traces=traces,
        mark=0,
    )


def pseudo_random(rows: int, *, traces: int = 1) -> Scan:
    """PRT: the rows carry shifts of one maximal-length sequence."""
    from scipy.signal import max_len_seq

    if traces != 1:
        raise UsageError(f"prt shows one trace; got --traces {traces}. Use --addressing rpat-nc.")
    if rows >= 2048:
        raise UsageError(f"prt on {rows} rows is too large a schedule to hold. Use rpat-nc.")
    sequence = 1.0 - 2 * max_len_seq(max(rows.bit_length(), 2))[0]
    shifts = np.add.outer(np.arange(len(sequence)), np.arange(rows)) % len(sequence)
    return SequenceScan(sequence[shifts], (1.0, -1.0), traces=1, mark=0)
