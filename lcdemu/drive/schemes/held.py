"""Schemes for an active matrix, whose pixels hold a voltage for a whole refresh."""

from collections.abc import Sequence

import numpy as np

from lcdemu.base.arrays import Floats
from lcdemu.base.errors import UsageError
from lcdemu.drive.schemes.pulse import Gray, Pulse, Span
from lcdemu.drive.schemes.spacing import Spacing, sums_of


def analog(span: Span, *, spacing: str | None = None, target_gamma: float | None = None) -> Gray:
    """The conventional drive: one field, and a bus voltage for every code."""
    wanted = Spacing.of(span, spacing, target_gamma)
    squares = wanted.exact()
    pulse = Pulse(tuple(range(span.bits)), bus=tuple(np.sqrt(squares).tolist()))
    return Gray(span.binary(), [[pulse]], fit_error=wanted.error(squares))


def subfield(
    span: Span,
    *,
    bus: Sequence[float] | None = None,
    driver_bits: int = 1,
    spacing: str | None = None,
    target_gamma: float | None = None,
) -> Gray:
    """Digital gray scale: a refresh for each digit of the code, each with its own bus voltages."""
    if driver_bits > span.bits:
        raise UsageError(
            f"--driver-bits {driver_bits} is more than the code's {span.bits} bits. Lower it."
        )
    # The most significant subfield comes first, and takes a full driver's worth of bits.
    sizes = [min(driver_bits, left) for left in range(span.bits, 0, -driver_bits)]
    if bus is None:
        wanted = Spacing.of(span, spacing, target_gamma)
        digits = wanted.fit([2**size for size in reversed(sizes)])
        buses = [np.sqrt(span.off_v**2 + len(sizes) * digit) for digit in reversed(digits)]
        error = wanted.error(span.off_v**2 + sums_of(digits))
    else:
        buses, error = _given_buses(span, bus, sizes), None
    refreshes, first = [], 0
    for size, volts in zip(sizes, buses, strict=True):
        planes = tuple(range(first + size - 1, first - 1, -1))
        refreshes.append([Pulse(planes, bus=tuple(volts.tolist()))])
        first += size
    return Gray(span.binary()[:, ::-1], refreshes, fit_error=error)


def bits_of_bus(count: int, driver_bits: int) -> int:
    """The bits of gray that `count` bus voltages stand for.

    >>> bits_of_bus(6, driver_bits=1), bits_of_bus(10, driver_bits=3)
    (3, 4)
    """
    full, rest = divmod(count, 2**driver_bits)
    return full * driver_bits + max(rest.bit_length() - 1, 0)


def _given_buses(span: Span, bus: Sequence[float], sizes: list[int]) -> list[Floats]:
    ends = np.cumsum([2**size for size in sizes])
    if len(bus) != ends[-1]:
        raise UsageError(
            f"--bus has {len(bus)} voltages, and {span.bits} bits need {ends[-1]}: those of each "
            "subfield from low to high, the most significant subfield first."
        )
    # The user gives the peak that the driver applies; a scheme deals in what is left of it.
    left = span.panel.held_share(1 / span.panel.refresh_hz) ** 0.5
    buses = np.split(np.array(bus, float) * left, ends[:-1])
    steps = np.diff(sums_of([volts**2 for volts in reversed(buses)]))
    if steps.min() < -1e-9 or steps.max() <= 0:
        code = int(steps.argmin())
        raise UsageError(
            f"With this --bus, code {code + 1} gets no more voltage than code {code}. Give "
            "low,high of each subfield, the most significant first."
        )
    return buses
