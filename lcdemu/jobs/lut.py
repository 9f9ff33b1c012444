"""Firmware tables for a panel and a drive."""

from pathlib import Path
from typing import Unpack

from lcdemu.base.errors import UsageError, log, refuse_options
from lcdemu.base.version import VERSION
from lcdemu.drive.figures import warnings_of
from lcdemu.export.c_text import is_c_name
from lcdemu.export.lut import add_dac, add_timer, drive_lut
from lcdemu.export.lut_files import write_lut
from lcdemu.jobs.config import resolved
from lcdemu.jobs.option import PathLike, command_line
from lcdemu.jobs.options import LutOptions
from lcdemu.jobs.result import Result, plain
from lcdemu.jobs.setup import Setup, quotable

_ONE_FILE = {".h": "c", ".json": "json"}
_WORD_FORMATS = {
    "word_bits": ("bin", "mem", "coe", "mif", "hex"),
    "word_addresses": ("hex",),
}


def lut(output: PathLike, **options: Unpack[LutOptions]) -> Result:
    """Write the tables into the folder `output`, or into one .h or .json file."""
    given, folder = resolved(options, LutOptions), Path(output)
    if folder.suffix in _ONE_FILE and not folder.is_dir():
        implied = {"name": folder.stem, "format": _ONE_FILE[folder.suffix]}
        if not is_c_name(folder.stem) or implied | given != given | implied:
            raise UsageError(
                f"-o {folder} sets --name and --format, so it must agree with them and be a C "
                "name. Give -o a folder."
            )
        given, folder = given | implied, folder.parent
    format = given.get("format", "c")
    for option, formats in _WORD_FORMATS.items():
        if option in given and format not in formats:
            refuse_options([option], [], f"on the format {format}")
    if "timer_bits" in given and "clock_hz" not in given:
        refuse_options(["timer_bits"], [], "without --clock-hz")
    if ("dac_bits" in given) != ("vref" in given):
        raise UsageError("--dac-bits and --vref describe one DAC together. Give both, or neither.")

    setup = Setup.of(given)
    drive = setup.drive()
    tables = drive_lut(drive, setup.tone)
    if "clock_hz" in given:
        add_timer(tables, drive, given["clock_hz"], given.get("timer_bits", 32))
    if "dac_bits" in given:
        add_dac(tables, drive, given["dac_bits"], given["vref"])
    command = command_line(["lut", "-o", "."], quotable(given), LutOptions)
    files = write_lut(
        folder,
        tables,
        format=format,
        name=given.get("name", "lut"),
        notes=[f"Made by lcdemu {VERSION}: {command}"],
        word_bits=given.get("word_bits"),
        word_addresses="word_addresses" in given,
    )
    for warning in warnings_of(drive):
        log.warning("%s", warning)
    return plain({"files": [*map(str, files)], **tables.figures})
