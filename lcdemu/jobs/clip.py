"""A picture file as codes for a drive, frame by frame."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lcdemu.base.arrays import Bytes, Floats
from lcdemu.base.errors import LcdemuError, UsageError
from lcdemu.jobs.setup import Setup
from lcdemu.picture.pipeline import Canvas, Treatment, to_codes
from lcdemu.picture.read import read_samples
from lcdemu.picture.source import Samples


class Coded(NamedTuple):
    codes: Bytes
    light: Floats  # That was wanted of each pixel.
    seconds: float | None  # None for a still.


class Clip:
    """A still or an animation. A `sprite` keeps its own size, whatever the panel's."""

    def __init__(self, path: Path, setup: Setup, *, sprite: bool = False) -> None:
        self.path = path
        samples = next(read_samples(path))
        own = Treatment(rotate=setup.options.get("rotate", 0)).size_of(samples)
        with naming(path):
            self.drive = drive = setup.drive(own)
        size = own if sprite else (drive.panel.width, drive.panel.height)
        self._canvas = Canvas(size, drive.panel.subpixels, drive.light, drive.scan.blank)
        self._treatment = setup.treatment(drive)
        self.first_samples, self.first = samples, self._coded(samples)

    def frames(self) -> Iterator[Coded]:
        if self.first.seconds is None:
            return iter([self.first])
        return map(self._coded, read_samples(self.path))

    def planes(self, codes: Bytes) -> Bytes:
        with naming(self.path):
            return self.drive.encode(codes)

    def duration_s(self) -> float:
        return sum(samples.seconds or 0 for samples in read_samples(self.path))

    def _coded(self, samples: Samples) -> Coded:
        with naming(self.path):
            return Coded(*to_codes(samples, self._canvas, self._treatment), samples.seconds)


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before an error from a stage that sees only arrays."""
    try:
        yield
    except LcdemuError as error:
        if isinstance(error, UsageError):
            raise
        raise LcdemuError(named_error(path, error)) from error


def named_error(path: Path, error: LcdemuError) -> str:
    return str(error) if str(path) in str(error) else f"{path}: {error}"
