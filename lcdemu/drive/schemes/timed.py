"""Schemes that weight their planes by time alone, at one amplitude."""

import numpy as np

from lcdemu.drive.schemes.pulse import Gray, Pulse, Span


def bilevel(span: Span) -> Gray:
    """One plane: a pixel is OFF or ON."""
    return Gray(span.binary(), [[Pulse((0,))]])


def frame_rate_control(span: Span, *, frc_phase: str = "none") -> Gray:
    """A pixel is ON in `code` of L-1 refreshes, spread evenly in time."""
    count = span.levels - 1
    due = -(-np.outer(np.arange(span.levels), np.arange(count + 1)) // count)
    return Gray(
        np.diff(due).astype(np.uint8),
        [[Pulse((plane,))] for plane in range(count)],
        row_phase=_finest_phases(count) if frc_phase == "spread" else (),
    )


def pulse_width(span: Span) -> Gray:
    """A pixel is ON for the first `code` of L-1 equal parts of its select time."""
    count = span.levels - 1
    bits = np.tri(span.levels, count, -1, dtype=np.uint8)
    return Gray(bits, [[Pulse((plane,)) for plane in range(count)]])


def binary_coded(span: Span) -> Gray:
    """Plane b is held for 2^b refreshes."""
    held = [bit for bit in range(span.bits) for _ in range(2**bit)]
    return Gray(span.binary(), [[Pulse((bit,))] for bit in held])


def _finest_phases(count: int) -> tuple[int, ...]:
    """The phase of each row's first pixel that hides flicker best.

    With a phase of x + step*y, harmonic h of the flicker lies at the spatial frequency
    h*(1, step)/count. The best step keeps the lowest of these as high as it can be.
    """
    harmonics = np.arange(1, max(count, 2))

    def lowest_frequency(step: int) -> int:
        wrapped = np.outer((1, step), harmonics) % count
        return int((np.minimum(wrapped, count - wrapped) ** 2).sum(axis=0).min())

    step = max(range(count), key=lowest_frequency)
    return tuple(row * step % count for row in range(count))
