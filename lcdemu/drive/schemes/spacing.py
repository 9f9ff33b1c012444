"""Where to put the levels, for schemes that are free to choose their voltages."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lcdemu.base.arrays import Floats
from lcdemu.base.errors import UsageError
from lcdemu.drive.schemes.pulse import Span

SPACINGS = ("square", "rms", "gamma")
_DEFAULT_GAMMA = 2.2
_LEAST_STEP = 0.02  # Of an even step. It keeps fitted codes rising with voltage.


@dataclass(frozen=True)
class Spacing:
    """Equal steps of mean square, of RMS, or of light to the power 1/gamma."""

    span: Span
    name: str
    gamma: float

    @classmethod
    def of(cls, span: Span, name: str | None, gamma: float | None) -> "Spacing":
        if gamma is not None and name not in (None, "gamma"):
            raise UsageError(f"--target-gamma has no effect with --spacing {name}. Leave it out.")
        return cls(span, name or "gamma", gamma or _DEFAULT_GAMMA)

    def exact(self) -> Floats:
        """The mean square that each code should have."""
        span, even = self.span, np.linspace(0, 1, self.span.levels)
        if self.name == "rms":
            return np.linspace(span.off_v, span.on_v, span.levels) ** 2
        off_light, on_light = span.panel.tv.light([span.off_v, span.on_v])
        if self.name == "square" or abs(on_light - off_light) < 1e-9:
            return np.linspace(span.off_v**2, span.on_v**2, span.levels)
        # The fine steps belong at the dark end, whichever code that is.
        part = even**self.gamma if on_light > off_light else 1 - (1 - even) ** self.gamma
        volts = span.panel.tv.volts_for(off_light + (on_light - off_light) * part)
        volts[0], volts[-1] = span.off_v, span.on_v
        return volts**2

    def error(self, mean_squares: Floats) -> float:
        """The worst miss of a code, as a share of the range of what is being spaced."""
        return float(np.abs(self._misses(mean_squares, self.exact())).max())

    def fit(self, radices: Sequence[int]) -> list[Floats]:
        """What each value of each digit adds to the mean square, least significant digit first.

        The sums cannot follow an uneven spacing exactly, so this is a least-squares fit with the
        first and the last code held at their voltages.
        """
        target = self.exact()
        if len(radices) == 1:
            return [target - target[0]]
        count = sum(radices) - len(radices)

        def digits_from(steps: Floats) -> list[Floats]:
            # Each value of a digit lies one step above all that the digits below can reach.
            digits: list[Floats] = []
            for own in np.split(steps, np.cumsum(np.subtract(radices, 1))[:-1]):
                reach = sum(digit[-1] for digit in digits)
                digits.append(np.concatenate([[0], np.cumsum(own + reach)]))
            scale = (target[-1] - target[0]) / sum(digit[-1] for digit in digits)
            return [digit * scale for digit in digits]

        def misses(steps: Floats) -> Floats:
            digits = digits_from(steps)
            # The steps' common scale is free, so hold their mean at one.
            return np.append(self._misses(target[0] + sums_of(digits), target), steps.mean() - 1)

        if self.name == "square":
            return digits_from(np.ones(count))
        from scipy.optimize import least_squares

        best = least_squares(
            misses, np.ones(count), bounds=(_LEAST_STEP, np.inf), xtol=1e-12, ftol=1e-12, gtol=1e-12
        )
        return digits_from(best.x)

    def _misses(self, mean_squares: Floats, target: Floats) -> Floats:
        both = np.stack([mean_squares, target])
        if self.name != "square":
            both = np.sqrt(both)
        if self.name == "gamma":
            both = self.span.panel.tv.light(both)
        return (both[0] - both[1]) / (np.ptp(both[1]) or 1.0)


def sums_of(digits: Sequence[Floats]) -> Floats:
    """For each code, the sum of its digits' values. Digits come least significant first.

    >>> sums_of([np.array([0, 1]), np.array([0, 10])]).tolist()
    [0.0, 1.0, 10.0, 11.0]
    """
    total: Floats = np.zeros(1)
    for digit in digits:
        total = np.add.outer(digit, total).ravel()
    return total
