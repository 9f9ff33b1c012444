"""Schemes that show each bit once a select time, weighted by amplitude.

After Ruckmongathan, "Low Power Techniques for Gray Shades in Liquid Crystal Displays".
"""

from lcdemu.base.errors import UsageError
from lcdemu.drive.schemes.pulse import Gray, Pulse, Span


def row_pulse_height(span: Span) -> Gray:
    """Weight each bit by its row voltage alone; the columns keep one amplitude."""
    return Gray(span.binary(), [[Pulse((bit,), row_gain=2.0**bit) for bit in range(span.bits)]])


def successive_approximation(
    span: Span, *, sequence: str = "a", flat_top: bool = False, gap: float = 0.0
) -> Gray:
    """Weight bit b by 2^(b/2) on both row and column, which keeps the full selection ratio."""
    top = span.bits - 1
    if flat_top and top == 0:
        raise UsageError("--flat-top lowers the top bit to the next, so needs --bits 2 or more.")
    bits = list(range(span.bits))
    order = {"a": bits, "b": bits + bits[-2::-1], "c": bits[::2] + bits[1::2][::-1]}[sequence]
    pulses = []
    for bit in order:
        repeats = 2 if flat_top and bit == top else 1
        gain = (2**bit / repeats) ** 0.5
        pulses += [Pulse((bit,), 1 / order.count(bit), gain, gain)] * repeats
    if gap:
        driven = sum(pulse.duration for pulse in pulses)
        pulses.append(Pulse((), driven * gap / (1 - gap), row_gain=0.0, column_gain=0.0))
    return Gray(span.binary(), [pulses])
