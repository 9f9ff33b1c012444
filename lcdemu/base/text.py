"""Text and TOML files, as editors and spreadsheets really save them."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from lcdemu.base.errors import LcdemuError, cause, unreadable

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MAX_BYTES = 1 << 29
_NOT_UTF8 = re.compile("[\udc80-\udcff]")  # What "surrogateescape" makes of such a byte.


def read_text(path: Path) -> str:
    """A file's text with plain line ends, whether saved as UTF-8, UTF-16 or Windows-1252."""
    text = _read(path)
    return text if text.isascii() else _NOT_UTF8.sub(_as_windows_1252, text)


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file's keys and values."""
    # A code page can only be guessed, which is harmless in a comment but not in a name or a path.
    text, lost = _NOT_UTF8.subn("\ufffd", _read(path))
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        advice = "Write key = value, with text in straight quotes and a point in decimals"
        raise LcdemuError(
            f"{path} is not valid TOML: {cause(error)}. {'Save it as UTF-8' if lost else advice}."
        ) from error
    for key, value in table.items():
        if lost and "\ufffd" in str(value):
            raise LcdemuError(f"{path}: {key} has letters in an old code page. Save it as UTF-8.")
    return table


def _read(path: Path) -> str:
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise LcdemuError(f"{path} is over {_MAX_BYTES >> 20} MiB. Save a shorter part of it.")
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error
    text = _decode(data).rstrip("\x1a\0")
    if "\0" in text:
        raise LcdemuError(f"{path} is not a text file. Save it as plain text (CSV or TOML).")
    for line_end in ("\r\r\n", "\r\n", "\r"):  # Python's csv module writes the first on Windows.
        text = text.replace(line_end, "\n")
    return text.replace("\ufeff", "").replace("\u00a0", " ")


def _as_windows_1252(found: re.Match[str]) -> str:
    return found[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # Without a mark, UTF-16 still shows: mostly ASCII text has a zero in every other byte.
    for zeros, encoding in ((data[1:400:2], "utf-16-le"), (data[0:400:2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return data.decode(encoding, errors="replace")
    return data.decode("utf-8", errors="surrogateescape")
