"""A drive's electrical and optical figures."""

from pathlib import Path
from typing import Unpack

import numpy as np

from lcdemu.base.arrays import Bytes, Floats
from lcdemu.base.errors import LcdemuError, log
from lcdemu.drive.figures import drive_figures, residual_dc_v, warnings_of
from lcdemu.drive.model import Drive
from lcdemu.drive.power import picture_power_w, typical_power_w
from lcdemu.drive.tolerance import worst_selection_ratio
from lcdemu.jobs.config import resolved, without
from lcdemu.jobs.option import PathLike, declared
from lcdemu.jobs.options import AnalyzeOptions, PictureOptions
from lcdemu.jobs.result import Result, plain
from lcdemu.jobs.scene import Scene, open_scene
from lcdemu.jobs.setup import Setup


def analyze(input: PathLike | None = None, **options: Unpack[AnalyzeOptions]) -> Result:
    """The figures of a drive. With a picture or a bundle, power and DC are those of that picture.

    >>> figures = analyze(size="84x48", addressing="iapt", scheme="bilevel", off_volts=1)
    >>> round(figures["supply_v"], 2)  # As in the PCD8544's datasheet.
    6.06
    """
    given = resolved(options, AnalyzeOptions)
    if input is None:
        drive = Setup.of(without(given, declared(PictureOptions), "without a picture")).drive()
        # One column of each code shows the DC of every code.
        codes = np.full((drive.panel.rows, drive.levels), drive.scan.blank, np.uint8)
        codes[0] = np.arange(drive.levels)
        figures = {"power_w": typical_power_w(drive), **residual_dc_v(drive, drive.encode(codes))}
    else:
        scene = open_scene(Path(input), given)
        if not (known := scene.drive()):
            raise LcdemuError(
                f"The settings of {input} do not make its schedule, so its codes are unknown. "
                "Convert it again; preview and waveform take it as it is."
            )
        drive = known
        figures = _picture_figures(scene, drive)
    if "tolerance" in given:
        figures["worst_selection_ratio"] = worst_selection_ratio(drive, given["tolerance"])
    warnings = warnings_of(drive)
    for warning in warnings:
        log.warning("%s", warning)
    return plain({**drive_figures(drive), **figures, "warnings": warnings})


def _picture_figures(scene: Scene, drive: Drive) -> Result:
    """The figures that depend on the first picture."""
    figures: Result = {"power_w": picture_power_w(drive, scene.planes)}
    figures |= residual_dc_v(drive, scene.planes)
    if scene.codes is not None:
        figures["uniformity"] = uniformity_of(drive, scene.codes, scene.show.settled.mean_square)
    return figures


def uniformity_of(drive: Drive, codes: Bytes, mean_square: Floats) -> Result:
    """The spread within a code that comes of each cell's true mean square."""
    from lcdemu.optics.quality import uniformity

    light = drive.panel.tv.light(np.sqrt(mean_square))
    return uniformity(light, codes, float(np.ptp(drive.light)))
