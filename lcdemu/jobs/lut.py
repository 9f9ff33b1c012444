"""Firmware tables for a panel and a drive."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from lcdemu.base.errors import LcdemuError, UsageError, log, refuse_options
from lcdemu.drive.figures import warnings_of
from lcdemu.export.c_text import c_name
from lcdemu.export.formats import LUT_FORMATS
from lcdemu.export.lut import add_dac, add_timer, drive_lut
from lcdemu.export.lut_files import Words, write_lut_file, write_lut_folder
from lcdemu.jobs.config import resolved
from lcdemu.jobs.option import PathLike, command_line, only
from lcdemu.jobs.options import FirmwareOptions, LutOptions
from lcdemu.jobs.result import Result, plain
from lcdemu.jobs.setup import Setup, quotable

_ONE_FILE = ("c", "json")  # The formats that hold every table.
_BY_SUFFIX = {row.suffix: name for name, row in LUT_FORMATS.items()}


def lut(output: PathLike, **options: Unpack[LutOptions]) -> Result:
    """Write the tables into the folder `output`, or into one .h or .json file."""
    given, path = resolved(options, LutOptions), Path(output)
    named = _format_named(os.fspath(output), given.get("format"))
    format = named or given.get("format", "c")
    _check(given, format)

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
    command = command_line(["lut", "-o", path.name if named else "."], quotable(given), LutOptions)
    if format in _ONE_FILE:
        files = [path if named else path / f"{name}{LUT_FORMATS[format].suffix}"]
        write_lut_file(files[0], tables, format=format, name=name, command=command)
    else:
        words = Words(format, given.get("word_bits"), "word_addresses" in given)
        files = write_lut_folder(path, tables, words, name=name, command=command)
    for warning in warnings:
        log.warning("%s", warning)
    return plain({"files": [*map(str, files)], **tables.figures})


def _format_named(output: str, asked: str | None) -> str | None:
    """The format that the output's extension names; None for a folder."""
    path = Path(output)
    named = _BY_SUFFIX.get(path.suffix.lower())
    if path.is_dir() or output.endswith(("/", os.sep)):
        return None
    if named is None and path.exists():
        raise LcdemuError(f"{path} is a file, and a folder is needed there. Choose another -o.")
    if named and asked not in (None, named):
        raise UsageError(f"-o {output} does not end as --format {asked} does. Change one of them.")
    if named and named not in _ONE_FILE:
        raise UsageError(
            f"-o {output} is one file, and {named} takes a file for each table. Give -o a folder, "
            f"with --format {named}."
        )
    return named


def _check(options: Mapping[str, Any], format: str) -> None:
    accepted = ("name", *LUT_FORMATS[format].options)
    refuse_options(only(options, FirmwareOptions), accepted, f"on the format {format}")
    if "timer_bits" in options and "clock_hz" not in options:
        refuse_options(["timer_bits"], [], "without --clock-hz")
    if ("dac_bits" in options) != ("vref" in options):
        raise UsageError("--dac-bits and --vref describe one DAC together. Give both, or neither.")
