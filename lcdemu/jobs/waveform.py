"""The waveforms that show a picture."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from lcdemu.base.errors import UsageError
from lcdemu.base.output import protect_inputs
from lcdemu.drive.model import Hardware
from lcdemu.drive.schedule import Schedule
from lcdemu.drive.waveforms import Waveforms
from lcdemu.export.charts import PLOT_SUFFIXES
from lcdemu.export.plots import plot_waveforms
from lcdemu.export.vcd import write_vcd
from lcdemu.export.waveform_files import write_csv, write_netlist
from lcdemu.jobs.config import resolved
from lcdemu.jobs.option import PathLike
from lcdemu.jobs.options import WaveformOptions
from lcdemu.jobs.result import Result, plain
from lcdemu.jobs.scene import open_scene

_WRITERS: dict[str, Callable[[Path, Waveforms], None]] = {
    **dict.fromkeys(PLOT_SUFFIXES, plot_waveforms),
    ".csv": write_csv,
    ".vcd": write_vcd,
    ".cir": write_netlist,
}
_MAX_VALUES = 20_000_000  # Steps times signals.


def waveform(input: PathLike, output: PathLike, **options: Unpack[WaveformOptions]) -> Result:
    """Write chosen rows, columns and pixels of the first picture as a plot, CSV, VCD or netlist."""
    given, path = resolved(options, WaveformOptions), Path(output)
    write = _WRITERS.get(path.suffix.lower())
    if not write:
        raise UsageError(f"-o {path} names no format. End it with {', '.join(_WRITERS)}.")
    scene = open_scene(Path(input), given)
    protect_inputs([path], scene.files)
    schedule = scene.schedule
    rows, columns, pixels = _signals(schedule, given)
    signals = len(rows) + len(columns) + len(pixels)
    count = _steps_within(schedule, given.get("seconds", 2 * schedule.cycle_s))
    if count * signals > _MAX_VALUES:
        raise UsageError(
            f"That is {count * signals:,} values, past the limit of {_MAX_VALUES:,}. "
            "Give fewer --seconds, or fewer signals."
        )
    hardware = scene.drive() or Hardware(scene.panel, schedule, scene.title)
    waves = Waveforms(hardware, scene.planes, count, rows, columns, pixels)
    write(path, waves)
    return plain({"output": str(path), "steps": count, "seconds": waves.edges_s[-1]})


def _signals(
    schedule: Schedule, options: Mapping[str, Any]
) -> tuple[list[int], list[int], list[tuple[int, int]]]:
    """As asked. Pixels alone bring their electrodes, and electrodes alone their crossings."""
    rows, columns, pixels = (
        [*dict.fromkeys(options.get(k, ()))] for k in ("rows", "columns", "pixels")
    )
    if not (rows or columns or pixels):
        rows, columns = [*range(min(2, schedule.rows))], [schedule.columns // 2]
    if not pixels and len(rows) * len(columns) <= 8:
        pixels = [(row, column) for row in rows for column in columns]
    elif not (rows or columns):
        rows, columns = (sorted(set(side)) for side in zip(*pixels, strict=True))
    for side, (name, count) in enumerate((("row", schedule.rows), ("column", schedule.columns))):
        asked = {f"--{name}s": options.get(f"{name}s", ()), "--pixels": [p[side] for p in pixels]}
        for option, values in asked.items():
            if max(values, default=0) >= count:
                raise UsageError(
                    f"{option} names {name} {max(values)}, past the last. Use 0 to {count - 1}."
                )
    return rows, columns, pixels


def _steps_within(schedule: Schedule, seconds: float) -> int:
    """The steps that start before this time."""
    cycles, rest_s = divmod(seconds * (1 - 1e-9), schedule.cycle_s)
    ends_s = np.cumsum(schedule.steps.seconds)
    return int(cycles) * len(ends_s) + int(np.searchsorted(ends_s, rest_s)) + 1
