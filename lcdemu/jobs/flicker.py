"""The flicker figures of a measured trace."""

import math
from pathlib import Path
from typing import Annotated, Any, TypedDict, Unpack

from lcdemu.base.output import protect_inputs
from lcdemu.base.readings import TIME_UNITS, read_trace
from lcdemu.jobs.option import Option, PathLike, choice, declared, number, parsed, several, text
from lcdemu.jobs.options import DISTANCE
from lcdemu.jobs.result import Result, plain
from lcdemu.optics.sensitivity import DEFAULT_DISTANCE_MM, disc, verdict

# A common 128x64 module, at reading distance.
_VIEWER: dict[str, Any] = {
    "luminance": 100.0,
    "screen_mm": (60.0, 30.0),
    "distance_mm": DEFAULT_DISTANCE_MM,
}


class BenchOptions(TypedDict, total=False):
    """Shared by the commands that read measurements."""

    plot: Annotated[PathLike, Option("Output", text("FILE"), "Also draw it: .png, .svg or .pdf.")]
    columns: Annotated[
        str, Option("CSV", text("X,LIGHT"), "The two columns, by heading or by number from 1.")
    ]
    time_unit: Annotated[str, Option("CSV", choice(TIME_UNITS), "Where the file names none.")]
    dark: Annotated[
        float, Option("CSV", number("LEVEL", -1e15, 1e15), "The reading with no light. Default 0.")
    ]


class FlickerOptions(BenchOptions, total=False):
    luminance: Annotated[
        float, Option("Viewer", number("CD/M2", 0.01, 1e5), "The screen's mean. Default 100.")
    ]
    screen_mm: Annotated[
        tuple[float, float] | str,
        Option(
            "Viewer", several("WxH", number("", 0.01, 1e5), "x", 2), "The lit area. Default 60x30."
        ),
    ]
    distance_mm: Annotated[float, DISTANCE]


def flicker(trace: PathLike, **options: Unpack[FlickerOptions]) -> Result:
    """The flicker in a CSV file of time and luminance."""
    given, path = _VIEWER | parsed(options, declared(FlickerOptions)), Path(trace)
    from lcdemu.optics.measured import measured_light

    seconds, luminance = read_trace(
        path,
        columns=given.get("columns"),
        time_unit=given.get("time_unit"),
        dark=given.get("dark", 0.0),
    )
    light = measured_light(seconds, luminance, origin=str(path))
    radius_mm = math.sqrt(math.prod(given["screen_mm"]) / math.pi)  # Of a disc of that area.
    rings = disc(math.degrees(math.atan(radius_mm / given["distance_mm"])))
    figures = plain(light.metrics(given["luminance"], rings))
    if "plot" in given:
        from lcdemu.export.plots import plot_trace

        protect_inputs([Path(given["plot"])], [path])
        plot_trace(Path(given["plot"]), light, figures["frequency_hz"] or 0, path.name)
    record = {"seconds": seconds[-1], "sample_hz": 1 / light.step_s}
    return plain({**figures, "verdict": verdict(figures["visibility"]), **record})
