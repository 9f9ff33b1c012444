"""Several rows at once, after Ruckmongathan's thesis.

The l rows of a group step through sign patterns. Each column's voltage follows from i, the number
of rows at which the pattern and the picture differ. The techniques differ only in that rule.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lcdemu.base.arrays import Bytes, Floats
from lcdemu.base.errors import UsageError
from lcdemu.drive.addressing.scan import Scan, pad_rows

_MAX_BAT_ROWS = 11
_MAX_LINES = 15  # Of the techniques that take all 2^l patterns.


@dataclass(frozen=True, eq=False, kw_only=True)
class MismatchScan(Scan):
    mismatch_to_bus: Bytes

    def pick(self, plane: Bytes) -> Bytes:
        groups = self.groups(len(plane))
        data = pad_rows(plane, groups * self.lines).reshape(groups, self.lines, -1)
        mismatches = np.zeros((len(self.patterns), groups, data.shape[2]), np.uint8)
        for line, negative in enumerate(self.patterns.T < 0):
            mismatches += data[:, line] ^ negative[:, None, None]
        return self.mismatch_to_bus[mismatches]

    def tables(self) -> dict[str, Bytes]:
        return {"mismatch_to_bus": self.mismatch_to_bus}


def binary(rows: int) -> Scan:
    """BAT: every row at once, and a column takes the majority."""
    if rows > _MAX_BAT_ROWS:
        raise UsageError(
            f"bat takes 2^N slots, so it stops at {_MAX_BAT_ROWS} rows; this panel has {rows}. "
            "Use --addressing hat, or a smaller --size."
        )
    return hybrid(rows, lines=rows | 1)


def hybrid(rows: int, *, lines: int = 3, order: str = "clustered") -> Scan:
    """HAT: BAT on one group at a time."""
    _need_parity("hat", lines, odd=True, why="to take a majority", instead="ihat-s3")
    return _scan(rows, _all_patterns(lines), np.sign(_scores(lines)), order)


def improved_hybrid(rows: int, *, lines: int = 4, order: str = "clustered") -> Scan:
    """IHAT: a column's voltage is proportional to its score, for the full selection ratio."""
    return _scan(rows, _all_patterns(lines), _scores(lines), order)


def three_level(
    rows: int, *, lines: int = 4, split: int | None = None, order: str = "clustered"
) -> Scan:
    """IHAT-S3: a column is driven only where at most `split` rows lose by it."""
    _need_parity("ihat-s3", lines, odd=False, why="for a tie to rest at 0", instead="ihat-s4")
    patterns = _all_patterns(lines)

    def column(m: int) -> Floats:
        return np.sign(_scores(lines)) * (_minority(lines) <= m)

    return _scan(rows, patterns, _best_split(column, lines, split, lines // 2), order)


def four_level(
    rows: int, *, lines: int = 5, split: int | None = None, order: str = "clustered"
) -> Scan:
    """IHAT-S4: a high voltage where at most `split` rows lose by it, and a low one elsewhere."""
    _need_parity("ihat-s4", lines, odd=True, why="to take a majority", instead="ihat-s3")
    if lines < 3:
        raise UsageError("ihat-s4 needs --lines 3 or more for its four levels. Use 3, 5 or 7.")
    patterns = _all_patterns(lines)

    def column(m: int) -> Floats:
        # The best level for a set of scores is their mean: the thesis's V2 = D*G/(E*F) * V1.
        near, size, odds = _minority(lines) <= m, np.abs(_scores(lines)), _odds(lines)
        high, low = (np.average(size[part], weights=odds[part]) for part in (near, ~near))
        return np.sign(_scores(lines)) * np.where(near, high, low)

    return _scan(rows, patterns, _best_split(column, lines, split, lines // 2), order)


def multi_line(rows: int, *, lines: int = 4, order: str = "clustered") -> Scan:
    """MLA: as IHAT, with only the orthogonal patterns of a Hadamard matrix."""
    index, line = np.arange(1 << (lines - 1).bit_length()), np.arange(lines)
    # Sylvester's matrix has one pattern of all ones, which would put the whole column energy of a
    # flat picture into one sweep. Flipping rows by the Rudin-Shapiro sequence spreads it out.
    flips = np.bitwise_count(index[:, None] & line) + np.bitwise_count(line & line >> 1)
    return _scan(rows, 1.0 - 2 * (flips % 2), _scores(lines), order)


def _scan(rows: int, patterns: Floats, column: Floats, order: str) -> Scan:
    """`column` is the column voltage for each number of mismatches."""
    lines = patterns.shape[1]
    if lines > rows + 1:
        raise UsageError(f"--lines {lines} is more than the panel's {rows} rows. Use fewer.")
    # The ratio is best when a pixel's row and its column bring equal energy.
    row_v = math.sqrt(-(-rows // lines) * np.dot(_odds(lines), column**2))
    negated, mismatch_to_bus = np.unique(-column, return_inverse=True)
    return MismatchScan(
        patterns * row_v,
        tuple((0.0 - negated).tolist()),
        distributed=order == "distributed",
        mismatch_to_bus=mismatch_to_bus.astype(np.uint8),
    )


def _best_split(
    column: Callable[[int], Floats], lines: int, split: int | None, count: int
) -> Floats:
    if split is not None and split >= count:
        raise UsageError(f"--split must be 0 to {count - 1} with --lines {lines}; got {split}.")

    def merit(volts: Floats) -> float:
        # The selection ratio rises with the correlation between a column and its score.
        return np.dot(_odds(lines), volts * _scores(lines)) ** 2 / np.dot(_odds(lines), volts**2)

    return max((column(m) for m in range(count) if split in (None, m)), key=merit)


def _all_patterns(lines: int) -> Floats:
    if lines > _MAX_LINES:
        raise UsageError(
            f"--lines {lines} needs 2^{lines} row patterns: too large a schedule to hold. "
            f"Use {_MAX_LINES} or fewer, or --addressing mla."
        )
    return 1.0 - 2 * (np.arange(2**lines)[:, None] >> np.arange(lines) & 1)


def _scores(lines: int) -> Floats:
    """Matches less mismatches, for each number of mismatches."""
    return lines - 2.0 * np.arange(lines + 1)


def _minority(lines: int) -> Floats:
    return (lines - np.abs(_scores(lines))) / 2


def _odds(lines: int) -> Floats:
    """How often each number of mismatches occurs among all patterns."""
    return np.array([math.comb(lines, i) / 2**lines for i in range(lines + 1)])


def _need_parity(name: str, lines: int, *, odd: bool, why: str, instead: str) -> None:
    if lines % 2 != odd:
        near = " or ".join(str(n) for n in (lines - 1, lines + 1) if n > 0)
        raise UsageError(
            f"{name} needs an {'odd' if odd else 'even'} --lines {why}; got {lines}. "
            f"Use {near}, or --addressing {instead}."
        )
