"""C that compiles whatever names went into it."""

import re
import unicodedata
import zlib
from collections.abc import Iterable, Mapping

_STORAGE = """\
#include <stdint.h>

#ifndef LCDEMU_FLASH
#if defined(__AVR__)
#include <avr/pgmspace.h>
#define LCDEMU_FLASH PROGMEM __attribute__((unused))
#elif defined(__GNUC__)
#define LCDEMU_FLASH __attribute__((unused))
#else
#define LCDEMU_FLASH
#endif
#endif
"""


def is_c_name(name: str) -> bool:
    return re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) is not None


def c_name(text: str) -> str:
    """A prefix for C identifiers. Where text had to change, a checksum keeps it distinct.

    Every identifier adds a suffix to it, so a keyword is safe.

    >>> c_name("x_y"), c_name("x-y")[:-8], c_name("2 cats")[:-8]
    ('x_y', 'x_y_', 'img_2_cats_')
    """
    if is_c_name(text):
        return text
    whole = unicodedata.normalize("NFC", text).encode(errors="backslashreplace")
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Za-z0-9]+", plain)
    if not words or words[0][0].isdigit():
        words.insert(0, "img")
    return "_".join([*words, f"{zlib.crc32(whole):08x}"])


def one_line(text: str) -> str:
    """Printable ASCII that cannot end, nest or continue a comment in any of our formats.

    >>> print(one_line("a*/b\\n"))
    a*\\/b\\n
    """
    escaped = "".join(c if " " <= c <= "~" else ascii(c)[1:-1] for c in text)
    escaped = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", r"\\", escaped)
    return escaped + " ." if escaped.endswith("\\") else escaped


def comment(lines: Iterable[str]) -> str:
    return "/*\n" + "".join(f" * {one_line(line)}".rstrip() + "\n" for line in lines) + " */\n"


def opening(name: str, notes: Iterable[str], macros: Mapping[str, int]) -> str:
    """A header's comment, guard and constants. `CLOSING` ends it."""
    guard = f"LCDEMU_{name.upper()}_H"
    constants = "".join(f"#define {name.upper()}_{key} {value}\n" for key, value in macros.items())
    return f"{comment(notes)}#ifndef {guard}\n#define {guard}\n\n{_STORAGE}\n{constants}"


CLOSING = "\n#endif\n"


def smallest_bits(low: int, high: int) -> int:
    """The width of the smallest integer type for a range; it is signed if `low` is negative."""
    needed = max(high.bit_length(), (~low).bit_length()) + 1 if low < 0 else high.bit_length()
    return next(bits for bits in (8, 16, 32, 64) if needed <= bits)


def c_type(low: int, high: int) -> str:
    """
    >>> c_type(0, 255), c_type(-128, 127), c_type(-1, 128)
    ('uint8_t', 'int8_t', 'int16_t')
    """
    return f"{'int' if low < 0 else 'uint'}{smallest_bits(low, high)}_t"
