"""Firmware tables for a panel and a drive."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from lcdemu.base.errors import UsageError, log, refuse_options
from lcdemu.drive.figures import warnings_of
from lcdemu.export.c_text import c_name
from lcdemu.export.formats import LUT_FORMATS
from lcdemu.export.lut import add_dac, add_timer, drive_lut
from lcdemu.export.lut_files import Words, write_lut_file, write_lut_folder
from lcdemu.jobs.config import resolved, without
from lcdemu.jobs.destination import file_format
from lcdemu.jobs.option import PathLike, command_line, only
from lcdemu.jobs.options import FirmwareOptions, LutOptions
from lcdemu.jobs.result import Result, plain
from lcdemu.jobs.setup import Setup, quotable

_ONE_FILE = ("c", "json")  # The formats that hold every table.


def lut(output: PathLike, **options: Unpack[LutOptions]) -> Result:
    """Write the tables into the folder `output`, or into one .h or .json file."""
    given, path = resolved(options, LutOptions), Path(output)
    named = file_format(output, LUT_FORMATS, given)
    if named and named not in _ONE_FILE:
        raise UsageError(
            f"-o {output} is one file, and {named} takes a file for each table. Give -o a folder, "
            f"with --format {named}."
        )
    format = named or given.get("format", "c")
    unused = only(given, FirmwareOptions).keys() - {"name", *LUT_FORMATS[format].options}
    given = without(given, unused, f"on the format {format}")
    _check_board(given)

    setup = Setup.of(given)
    drive = setup.drive()
    tables, warnings = drive_lut(drive, setup.tone), warnings_of(drive)
    tables.notes += warnings
    if "clock_hz" in given:
        add_timer(tables, drive, given["clock_hz"], given.get("timer_bits", 32))
    if "dac_bits" in given:
        add_dac(tables, drive, given["dac_bits"], given["vref"])

    name = given.get("name", c_name(path.stem) if named else "lut")
    # Leaving out the folder keeps the bytes the same wherever the build runs.
    command = command_line(
        ["lut", "-o", path.name if named else "."], quotable(given, format), LutOptions
    )
    if format in _ONE_FILE:
        files = [path if named else path / f"{name}{LUT_FORMATS[format].suffix}"]
        write_lut_file(files[0], tables, format=format, name=name, command=command)
    else:
        words = Words(format, given.get("word_bits"), "word_addresses" in given)
        files = write_lut_folder(path, tables, words, name=name, command=command)
        warnings += _leftovers(path, f"{name}_*{LUT_FORMATS[format].suffix}", files)
    for warning in warnings:
        log.warning("%s", warning)
    return plain({"files": [*map(str, files)], **tables.figures})


def _leftovers(folder: Path, pattern: str, written: list[Path]) -> list[str]:
    """Another drive's tables would load beside these without complaint."""
    names = ", ".join(sorted(path.name for path in folder.glob(pattern) if path not in written))
    return [f"{folder} also holds {names}, which this run did not write."] if names else []


def _check_board(options: Mapping[str, Any]) -> None:
    if "timer_bits" in options and "clock_hz" not in options:
        refuse_options(["timer_bits"], [], "without --clock-hz")
    if ("dac_bits" in options) != ("vref" in options):
        raise UsageError("--dac-bits and --vref describe one DAC together. Give both, or neither.")
