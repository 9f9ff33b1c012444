"""Text and TOML files, as editors and spreadsheets really save them."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from lcdemu.base.errors import LcdemuError, cause

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MAX_BYTES = 1 << 29


def read_text(path: Path) -> str:
    """A file's text with plain line ends, whether saved as UTF-8, UTF-16 or Windows-1252."""
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise LcdemuError(f"{path} is over {_MAX_BYTES >> 20} MiB. Save a shorter part of it.")
        data = path.read_bytes()
    except OSError as error:
        raise LcdemuError(f"Cannot read {path}: {cause(error)}. Check the path.") from error
    text = _decode(data).rstrip("\x1a\0")
    if "\0" in text:
        raise LcdemuError(f"{path} is not a text file. Save it as plain text (CSV or TOML).")
    text = re.sub("\r+\n|\r", "\n", text).replace("\ufeff", "")
    return text.replace("\u00a0", " ")


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file's keys and values."""
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise LcdemuError(
            f"{path} is not valid TOML: {cause(error)}. Write key = value, with text in "
            "straight quotes and a point in decimals."
        ) from error


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # Without a mark, UTF-16 still shows: mostly ASCII text has a zero in every other byte.
    for zeros, encoding in ((data[1:400:2], "utf-16-le"), (data[0:400:2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
