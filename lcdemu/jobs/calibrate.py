"""A panel file from bench measurements."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Unpack

import tomli_w

from lcdemu.base.errors import UsageError, log, refuse_options
from lcdemu.base.output import protect_inputs, whole_file
from lcdemu.base.readings import read_points, read_trace
from lcdemu.jobs.flicker import BenchOptions
from lcdemu.jobs.option import Option, PathLike, declared, parsed, ruled, text
from lcdemu.jobs.options import SIZE
from lcdemu.jobs.result import Result, plain
from lcdemu.jobs.setup import sized
from lcdemu.optics.cell import cell_of
from lcdemu.panel.file import DEFAULT_PANEL, PRESETS, RULES, load_panel, panel_table, parse_panel
from lcdemu.panel.model import Panel

_TOO_MANY_ROWS = 2  # Times what the glass can multiplex.
_STEP_MISMATCH = 0.1  # Of the bright level, in the dark one.


class CalibrateOptions(BenchOptions, total=False):
    step: Annotated[
        PathLike,
        Option("CSV", text("FILE"), "Time and light through OFF, ON, OFF: the response times."),
    ]
    step_columns: Annotated[str, Option("CSV", text("X,LIGHT"), "As --columns, for --step.")]
    panel: Annotated[
        PathLike,
        Option("Panel", text("NAME|FILE"), f"Gives all the rest. Default {DEFAULT_PANEL}."),
    ]
    size: Annotated[tuple[int, int] | str, Option("Panel", SIZE, "Pixels.")]
    refresh: Annotated[
        float, Option("Panel", ruled("HZ", RULES["refresh_hz"]), "Refreshes a second.")
    ]
    name: Annotated[str, Option("Panel", text("NAME"), "Default the name of the output file.")]


def calibrate(points: PathLike, output: PathLike, **options: Unpack[CalibrateOptions]) -> Result:
    """Fit a T-V curve to a CSV file of RMS volts and luminance, and write a panel file with it."""
    given, source, path = parsed(options, declared(CalibrateOptions)), Path(points), Path(output)
    _check_request(source, path, given)
    from lcdemu.panel.calibrate import curve_figures, fit_curve

    base = load_panel(given.get("panel", DEFAULT_PANEL))
    volts, light = read_points(source, columns=given.get("columns"), dark=given.get("dark", 0.0))
    fit = fit_curve(volts, light, origin=str(source))
    panel = dataclasses.replace(
        base,
        name=_writable(given.get("name", path.stem)),
        description=_writable(f"T-V curve fitted to {source.name}"),
        refresh_hz=given.get("refresh", base.refresh_hz),
        tv=fit.curve,
        off_volts=None,  # The base's two voltages belong to the base's curve.
        on_volts=None,
    )
    if "size" in given:
        panel = sized(panel, given["size"])
    if "step" in given:
        panel = _with_response(panel, given)
    credit = f"{panel.description}; all else from {base.name}"
    table = panel_table(dataclasses.replace(panel, description=credit))
    cell_of(parse_panel(table, origin=str(path)))  # What later commands would object to, say now.

    with whole_file(path) as draft:
        draft.write_bytes(tomli_w.dumps(table).encode())
        if "plot" in given:
            from lcdemu.export.plots import plot_fit

            title = f"{panel.name}: RMS error {fit.error:.2%} of full light"
            plot_fit(Path(given["plot"]), fit.volts, fit.transmission, fit.curve, title)
    figures, (off_v, on_v) = curve_figures(fit.curve), panel.default_volts()
    if not panel.active and panel.rows > _TOO_MANY_ROWS * figures["max_rows"]:
        dark, bright = sorted(panel.tv.light([off_v, on_v]))
        log.warning(
            "This glass suits %d rows, and on the panel's %d its contrast is only %.1f. Give its "
            "true --size, or an active --panel if it is a TFT.",
            *(figures["max_rows"], panel.rows, bright / dark),
        )
    return plain(
        {
            "output": str(path),
            "panel": panel.name,
            "normally": "white" if fit.curve.normally_white else "black",
            **figures,
            "fit_error": fit.error,
            "points": len(fit.volts),
            "off_volts": off_v,
            "on_volts": on_v,
            "rise_ms": panel.rise_ms,
            "fall_ms": panel.fall_ms,
        }
    )


def _check_request(source: Path, path: Path, given: Mapping[str, Any]) -> None:
    if "step" not in given:
        refuse_options(given.keys() & {"time_unit", "step_columns"}, [], "without --step")
    base = given.get("panel", DEFAULT_PANEL)
    inputs = [source, PRESETS.get(base, Path(base)), Path(given.get("step", source))]
    protect_inputs([path, Path(given.get("plot", path))], inputs)
    if path.suffix.lower() != ".toml":
        raise UsageError(f"-o {path} names no panel file. End it with .toml.")


def _with_response(panel: Panel, given: Mapping[str, Any]) -> Panel:
    from lcdemu.panel.step import measure_response

    path = Path(given["step"])
    trace = read_trace(
        path,
        columns=given.get("step_columns"),
        time_unit=given.get("time_unit"),
        dark=given.get("dark", 0.0),
        columns_flag="--step-columns",
    )
    step = measure_response(*trace, normally_white=panel.tv.normally_white, origin=str(path))
    volts = panel.default_volts()
    dark, bright = sorted(panel.tv.light(volts))
    if abs(1 / step.contrast - dark / bright) > _STEP_MISMATCH * (1 - dark / bright):
        log.warning(
            "%s: the dark level is %.0f %% of the bright one, where this panel's drive gives "
            "%.0f %%. Response times depend on the voltages: step between %.3f and %.3f V RMS.",
            *(path, 100 / step.contrast, 100 * dark / bright, *volts),
        )
    return dataclasses.replace(
        panel,
        description=_writable(f"{panel.description}, response times to {path.name}"),
        response_rows=None,
        rise_ms=float(f"{step.rise_ms:.4g}"),
        fall_ms=float(f"{step.fall_ms:.4g}"),
    )


def _writable(name: str) -> str:
    """A file's name may hold bytes that are no text, and TOML is UTF-8."""
    return name.encode(errors="surrogateescape").decode(errors="replace")
