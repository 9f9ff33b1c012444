"""The names of the file formats, and the options that each one takes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Format:
    suffix: str
    summary: str
    options: tuple[str, ...] = ()


_BYTES = ("layout", "packed")
_WORDS = (*_BYTES, "word_bits")

PLANE_FORMATS = {
    "bundle": Format("", "A folder of manifest.json and planes.bin, with every voltage"),
    "bin": Format(".bin", "Raw bytes", _BYTES),
    "c": Format(".h", "A header for C99 and C++", (*_BYTES, "name")),
    "png": Format(".png", "The planes as a picture, one below another", ("packed",)),
    "xbm": Format(".xbm", "X bitmap, always row-lsb", ("layout", "name")),
    "mem": Format(".mem", "For Verilog's $readmemh", _WORDS),
    "coe": Format(".coe", "For Vivado's block memory generator", _WORDS),
    "mif": Format(".mif", "Quartus memory initialization file", _WORDS),
    "hex": Format(".hex", "Intel HEX", (*_WORDS, "word_addresses")),
}
LUT_FORMATS = ("c", "csv", "json", "bin", "mem", "coe", "mif", "hex")
