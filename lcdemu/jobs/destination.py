"""Whether -o is one file or a folder, for the commands that write either."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lcdemu.base.errors import LcdemuError, UsageError
from lcdemu.export.formats import Format
from lcdemu.jobs.config import is_flag
from lcdemu.jobs.option import PathLike


def file_format(
    output: PathLike, formats: Mapping[str, Format], options: Mapping[str, Any]
) -> str | None:
    """The format of the one file that `output` names, or None if it names a folder."""
    text, path, asked = os.fspath(output), Path(output), options.get("format")
    if not text:
        raise UsageError("-o is empty. Give it a file or a folder; . is the current one.")
    by_suffix = {row.suffix: name for name, row in formats.items() if row.suffix}
    named = by_suffix.get(path.suffix.lower())
    like_a_file = path.suffix[1:].isalpha() and (named or not asked or formats[asked].suffix)
    if path.is_dir() or text.endswith(("/", os.sep)) or not like_a_file:
        if path.exists() and not path.is_dir():
            raise LcdemuError(f"{path} is a file, and a folder is needed there. Choose another -o.")
        return None
    if named and named != asked and is_flag(options, "format"):
        raise UsageError(f"-o {text} names the format {named}, not --format {asked}. Change one.")
    if not (named or asked):
        raise UsageError(
            f"-o {text} names no format. End it with {', '.join(by_suffix)}, or / for a folder."
        )
    return named or asked
