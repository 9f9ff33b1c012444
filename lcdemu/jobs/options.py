"""The options that commands share. A keyword is its flag with underscores."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, TypedDict

from PIL import ImageColor

from lcdemu.drive.addressing import ADDRESSINGS
from lcdemu.drive.build import INVERSIONS
from lcdemu.drive.schemes import SCHEMES
from lcdemu.drive.schemes.amplitude import VARIANTS
from lcdemu.drive.schemes.spacing import SPACINGS
from lcdemu.export.c_text import is_c_name
from lcdemu.export.formats import LUT_FORMATS, PLANE_FORMATS
from lcdemu.export.layouts import LAYOUTS
from lcdemu.export.targets import TARGETS
from lcdemu.jobs.option import (
    SWITCH,
    Option,
    PathLike,
    Value,
    choice,
    number,
    ruled,
    several,
    text,
    whole,
)
from lcdemu.panel.file import DEFAULT_PANEL, RULES
from lcdemu.picture.dither import DITHERS
from lcdemu.picture.fit import FITS, FLIPS
from lcdemu.picture.subpixels import WHITES

_panel = partial(Option, "Panel")
_drive = partial(Option, "Drive")
_scheme = partial(Option, "Scheme options")
_addressing = partial(Option, "Addressing options")
_picture = partial(Option, "Picture")
_bytes = partial(Option, "Bytes")
_output = partial(Option, "Output")
_viewer = partial(Option, "Viewer")
_board = partial(Option, "Timer and DAC")
_signals = partial(Option, "Signals")
_limits = partial(Option, "Limits")


def _gamma(given: Any) -> str | float:
    if str(given).lower() == "srgb":
        return "srgb"
    try:
        return number("", 0.1, 10).parse(given)
    except ValueError:
        raise ValueError(f"must be srgb, or a number from 0.1 to 10; got {given!r}.") from None


def _colour(given: Any) -> tuple[int, ...]:
    try:
        if isinstance(given, str) and re.fullmatch("[0-9a-fA-F]{6}", given):
            given = f"#{given}"  # A shell takes an unquoted # for a comment.
        if isinstance(given, str) and not given[:1].isdigit():
            return ImageColor.getrgb(given)[:3]
        parts = several("", whole("", 0, 255)).parse(given)
        return {1: parts * 3, 3: parts}[len(parts)]
    except (ValueError, KeyError):
        raise ValueError(
            f"must be a colour such as white, #ff8000 or a gray from 0 to 255; got {given!r}."
        ) from None


def _c_name(given: Any) -> str:
    if not isinstance(given, str) or not is_c_name(given):
        raise ValueError(f"must be a letter and then letters, digits or _; got {given!r}.")
    return given


SIZE = several("WxH", ruled("", RULES["width"]), "x", 2)
DISTANCE = _viewer(number("MM", 10, 1e6), "Viewing distance. Default 400.")
_INDEX = whole("", 0, 1 << 16)
_COLOUR = Value("COLOUR", _colour, lambda rgb: "#" + bytes(rgb).hex())
_TURNS = choice(("0", "90", "180", "270", "-90"), "DEG", lambda degrees: int(degrees) % 360)
_SECONDS = number("S", 1e-9, 86_400)


class GlassOptions(TypedDict, total=False):
    panel: Annotated[
        PathLike, _panel(text("NAME|FILE"), f"A preset or a panel file. Default {DEFAULT_PANEL}.")
    ]
    rc_us: Annotated[
        float,
        _panel(ruled("US", RULES["rc_us"]), "Driver and electrode time constant; 0 for none."),
    ]


class PanelOptions(GlassOptions, total=False):
    size: Annotated[tuple[int, int] | str, _panel(SIZE, "Pixels, in place of the panel's own.")]
    refresh: Annotated[float, _panel(ruled("HZ", RULES["refresh_hz"]), "Refreshes a second.")]


class BiasOptions(TypedDict, total=False):
    off_volts: Annotated[
        float,
        _panel(
            ruled("V", RULES["off_volts"]),
            "RMS of code 0: the contrast knob. Default V10 on passive glass.",
        ),
    ]
    on_volts: Annotated[
        float, _panel(ruled("V", RULES["on_volts"]), "RMS of the top code, on an active matrix.")
    ]


class PairOptions(TypedDict, total=False):
    scheme: Annotated[
        str, _drive(choice(SCHEMES, "NAME"), f"How gray is made: {', '.join(SCHEMES)}.")
    ]
    addressing: Annotated[
        str,
        _drive(choice(ADDRESSINGS, "NAME"), f"How rows are selected: {', '.join(ADDRESSINGS)}."),
    ]
    bits: Annotated[int, _drive(whole("G", 1, 8), "2^G levels. Default 4.")]
    levels: Annotated[int, _drive(whole("L", 2, 256), "Any count of levels, where the scheme can.")]


class DriveOptions(BiasOptions, PairOptions, total=False):
    frc_phase: Annotated[
        str, _scheme(choice(("none", "spread")), "frc: put neighbours out of phase. Default none.")
    ]
    sequence: Annotated[str, _scheme(choice(tuple("abc")), "sat: the order of bits. Default a.")]
    flat_top: Annotated[bool, _scheme(SWITCH, "sat: split the top bit, for a lower supply.")]
    gap: Annotated[
        float, _scheme(number("FRACTION", 0, 0.95), "sat: the part of a select time left at 0 V.")
    ]
    variant: Annotated[str | int, _scheme(choice(VARIANTS), "am: its slots. Default combined.")]
    spacing: Annotated[
        str, _scheme(choice(SPACINGS), "am, subfield, analog: what steps evenly. Default gamma.")
    ]
    target_gamma: Annotated[
        float, _scheme(number("NUMBER", 0.1, 10), "The exponent of --spacing gamma. Default 2.2.")
    ]
    bus: Annotated[
        Sequence[float] | str,
        _scheme(
            several("V,V,...", number("", 0, 1000)),
            "subfield: low,high of each subfield, the most significant first.",
        ),
    ]
    driver_bits: Annotated[
        int, _scheme(whole("N", 1, 8), "subfield: bits that a column driver takes. Default 1.")
    ]
    lines: Annotated[int, _addressing(whole("L", 1, 128), "Rows selected together.")]
    split: Annotated[
        int,
        _addressing(
            whole("M", 0, 63),
            "ihat-s3, ihat-s4: most rows outvoted at the top column level. Default the best.",
        ),
    ]
    order: Annotated[
        str,
        _addressing(
            choice(("clustered", "distributed")),
            "A group's patterns in a row (default), or one a sweep.",
        ),
    ]
    traces: Annotated[int, _addressing(whole("W", 1, 256), "The most marked pixels in a column.")]
    invert: Annotated[str, _addressing(choice(INVERSIONS), "Polarity inversion. Default frame.")]


class ToneOptions(TypedDict, total=False):
    gamma: Annotated[
        str | float,
        _picture(Value("srgb|NUMBER", _gamma), "How values encode light; a lower number is paler."),
    ]
    brightness: Annotated[float, _picture(number("B", -1, 1), "Added to values of 0 to 1.")]
    contrast: Annotated[float, _picture(number("C", 0, 100), "Gain about mid gray. Default 1.")]
    negative: Annotated[bool, _picture(SWITCH, "Invert the picture.")]


class PictureOptions(ToneOptions, total=False):
    dither: Annotated[
        str,
        _picture(
            choice(DITHERS, "NAME"),
            f"{', '.join(DITHERS)}. Default floyd-steinberg, and blue-noise for animations.",
        ),
    ]
    serpentine: Annotated[bool, _picture(SWITCH, "Diffuse every other row backwards.")]
    fit: Annotated[
        str,
        _picture(choice(FITS), "Default contain. none keeps a sprite's size in firmware files."),
    ]
    rotate: Annotated[int, _picture(_TURNS, "Clockwise: 90, 180 or 270.")]
    flip: Annotated[str, _picture(choice(FLIPS), "Mirror, after rotating.")]
    background: Annotated[
        str | int | Sequence[int],
        _picture(_COLOUR, "Behind and around the picture. Default the undriven screen."),
    ]
    white: Annotated[str, _picture(choice(WHITES), "A quad pixel's white cell. Default luma.")]
    codes: Annotated[bool, _picture(SWITCH, "Gray values are the codes themselves.")]


class TargetOptions(TypedDict, total=False):
    target: Annotated[
        str,
        _drive(
            choice(TARGETS, "NAME"),
            f"A controller, with its defaults and limits: {', '.join(TARGETS)}.",
        ),
    ]
    config: Annotated[
        PathLike,
        Option(
            "General",
            text("FILE"),
            "Options from a TOML file or a bundle. Flags override them; --no-X turns a switch off.",
        ),
    ]


class SetupOptions(PanelOptions, DriveOptions, TargetOptions, total=False):
    """A panel and its drive."""


class PackingOptions(TypedDict, total=False):
    layout: Annotated[str, _bytes(choice(LAYOUTS), "Pixels into bytes. Default row-msb.")]
    packed: Annotated[bool, _bytes(SWITCH, "Whole codes side by side, in place of planes.")]


class FirmwareOptions(TypedDict, total=False):
    name: Annotated[str, _output(Value("NAME", _c_name), "What identifiers start with.")]
    word_bits: Annotated[
        int, _output(choice(("8", "16", "32", "64"), convert=int), "A memory file's word width.")
    ]
    word_addresses: Annotated[
        bool, _output(SWITCH, "hex: count words, not bytes, as Quartus does.")
    ]


class ViewerOptions(TypedDict, total=False):
    distance_mm: Annotated[float, DISTANCE]
    pitch_mm: Annotated[
        float, _viewer(ruled("MM", RULES["pitch_mm"]), "Pixel pitch. Default the panel's.")
    ]
    luminance: Annotated[
        float, _viewer(ruled("CD/M2", RULES["luminance"]), "Of clear glass. Default the panel's.")
    ]


class ConvertOptions(SetupOptions, PictureOptions, PackingOptions, FirmwareOptions, total=False):
    format: Annotated[
        str,
        _output(
            choice(PLANE_FORMATS, "NAME"),
            f"{', '.join(PLANE_FORMATS)}. Default bundle, or c with a --target.",
        ),
    ]
    jobs: Annotated[int, _output(whole("N", 1, 1024), "Files at once. Default all cores.")]


class PreviewOptions(SetupOptions, PictureOptions, PackingOptions, ViewerOptions, total=False):
    view: Annotated[str, _output(choice(("dashboard", "eye", "camera")), "Default dashboard.")]
    seconds: Annotated[
        float, _output(_SECONDS, "Length: default 3, or an animation's. For .png, the moment.")
    ]
    fps: Annotated[float, _output(number("FPS", 0.01, 1e7), "Frames a second. Default 30.")]
    slow: Annotated[float, _output(number("N", 1, 1e7), "Slow motion, N times.")]
    scale: Annotated[int, _output(whole("N", 1, 64), "eye, camera: points to a pixel.")]


class LutOptions(SetupOptions, ToneOptions, FirmwareOptions, total=False):
    format: Annotated[
        str, _output(choice(LUT_FORMATS, "NAME"), f"{', '.join(LUT_FORMATS)}. Default c.")
    ]
    clock_hz: Annotated[float, _board(number("HZ", 1, 1e12), "Give slots in ticks of this clock.")]
    timer_bits: Annotated[int, _board(whole("N", 1, 62), "The timer's width. Default 32.")]
    dac_bits: Annotated[int, _board(whole("N", 2, 32), "Give voltages as codes of such a DAC.")]
    vref: Annotated[float, _board(number("V", 0.001, 1e4), "Its full scale, after any amplifier.")]


class AnalyzeOptions(SetupOptions, PictureOptions, total=False):
    tolerance: Annotated[
        float,
        _output(
            number("PERCENT", 0, 50), "Give the worst selection ratio with levels this far off."
        ),
    ]


class WaveformOptions(SetupOptions, PictureOptions, total=False):
    rows: Annotated[Sequence[int] | str, _signals(several("R,R,...", _INDEX), "Row electrodes.")]
    columns: Annotated[
        Sequence[int] | str, _signals(several("C,C,...", _INDEX), "Column electrodes.")
    ]
    pixels: Annotated[
        Sequence[tuple[int, int]] | str,
        _signals(
            several("R:C,...", several("ROW:COLUMN", _INDEX, ":", 2)),
            "The voltage across these crossings of a row and a column.",
        ),
    ]
    seconds: Annotated[float, _signals(_SECONDS, "Length. Default two cycles: both polarities.")]


class CompareOptions(
    PanelOptions,
    BiasOptions,
    PairOptions,
    TargetOptions,
    PictureOptions,
    ViewerOptions,
    total=False,
):
    max_supply: Annotated[float, _limits(number("V", 0, 1e6), "Supply voltage.")]
    max_flicker: Annotated[
        float, _limits(number("VISIBILITY", 0, 1e9), "Flicker, where 1 is just visible.")
    ]
    max_bytes: Annotated[int, _limits(whole("N", 0, 1 << 50), "Memory for one picture.")]
