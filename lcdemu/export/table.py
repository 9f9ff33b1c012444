"""A named array of whole numbers, as firmware holds it."""

import textwrap
from dataclasses import dataclass

import numpy as np

from lcdemu.base.arrays import Integers
from lcdemu.export.c_text import c_type, one_line, smallest_bits


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    axes: tuple[str, ...]  # What each index counts.
    values: Integers
    note: str

    @property
    def range(self) -> tuple[int, int]:
        return int(self.values.min()), int(self.values.max())

    @property
    def bits(self) -> int:
        return smallest_bits(*self.range)

    @property
    def description(self) -> str:
        return f"{self.name}{''.join(f'[{axis}]' for axis in self.axes)}: {self.note}"

    def as_c(self, prefix: str) -> str:
        sizes = "".join(f"[{size}]" for size in self.values.shape)
        note = "\n   ".join(textwrap.wrap(one_line(self.description), 94))
        head = f"static const {c_type(*self.range)} {prefix}_{self.name}{sizes} LCDEMU_FLASH"
        return f"\n/* {note} */\n{head} = {_braces(self.values, '')};\n"

    def as_bytes(self, bits: int, *, big_endian: bool) -> bytes:
        """Words of `bits`, in two's complement, with the last index running fastest."""
        return self.values.astype(np.int64).astype(f"{'<>'[big_endian]}u{bits // 8}").tobytes()


def _braces(values: Integers, indent: str) -> str:
    inner = indent + "    "
    if values.ndim > 1:
        lines = [_braces(part, inner) + "," for part in values]
    else:
        lines = textwrap.wrap(", ".join(map(str, values.tolist())), 92 - len(inner))
        if len(lines) == 1:
            return "{" + lines[0] + "}"
    return "{\n" + "".join(f"{inner}{line}\n" for line in lines) + indent + "}"
