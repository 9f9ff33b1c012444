"""Drives side by side on one picture and panel, and which to pick."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from lcdemu.base.errors import LcdemuError, UsageError, refuse_options
from lcdemu.base.output import protect_inputs
from lcdemu.drive.build import options_of
from lcdemu.drive.schemes import SCHEMES
from lcdemu.export.report import Exhibit, write_report
from lcdemu.jobs import choice
from lcdemu.jobs.candidates import Options, families
from lcdemu.jobs.clip import Clip
from lcdemu.jobs.config import resolved
from lcdemu.jobs.option import PathLike, command_line, flags_of, only
from lcdemu.jobs.options import (
    CompareOptions,
    ConvertOptions,
    DriveOptions,
    LutOptions,
    PairOptions,
    PreviewOptions,
)
from lcdemu.jobs.result import Progress, Result, plain
from lcdemu.jobs.setup import Setup
from lcdemu.jobs.trial import Subject, Trial
from lcdemu.optics.sensitivity import DEFAULT_DISTANCE_MM
from lcdemu.optics.viewer import Viewer


def compare(
    input: PathLike,
    output: PathLike,
    *,
    progress: Progress | None = None,
    **options: Unpack[CompareOptions],
) -> Result:
    """Try the drives that suit a panel on a picture, and write the page `output`.

    `scheme`, `addressing`, `bits` and `levels` narrow the search. Of an animation, the first frame
    is judged.
    """
    given, source, path = resolved(options, CompareOptions), Path(input), Path(output)
    if path.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"-o {path} is no page. End it with .html.")
    refuse_options(given.keys() & {"codes"}, [], "in compare, where each drive has its own codes")
    if not isinstance(given.get("panel", ""), str):
        raise UsageError(
            "compare takes no bundle as --config: its commands need a --panel to name."
        )
    protect_inputs([path], [source])
    pinned, limits = only(given, PairOptions), choice.limits_of(given)
    common = {name: value for name, value in given.items() if name not in pinned}
    clip = Clip(source, Setup.of(common))
    subject = Subject(clip, Viewer(clip.drive.panel, given.get("distance_mm", DEFAULT_DISTANCE_MM)))
    groups = [[*_trials(subject, common, family)] for family in families(clip.drive.panel, pinned)]
    groups = [group for group in groups if group]
    if not groups:
        asked = Clip(source, Setup.of(given))  # This says why, if anything can.
        asked.planes(asked.first.codes)
        raise UsageError(f"No drive suits {flags_of(pinned, PairOptions)}. Leave some of that out.")

    shown = []
    for done, group in enumerate(groups, start=1):
        shown.append(choice.best(group, limits) or choice.nearest(group, limits))
        if progress:
            progress(done, 2 * len(groups) + 1)
    allowed = [trial for trial in shown if not choice.objections(trial, limits)]
    chosen = choice.best(allowed, limits)
    shown.sort(key=lambda trial: (trial is not chosen, *choice.rank(trial, limits)))
    blind = _blind(subject, common)

    result: Result = {"output": str(path), "panel": clip.drive.panel.name}
    result["tried"] = sum(map(len, groups))
    result["drives"] = [_row(trial, source, common, limits) for trial in shown]
    result["panel_blind"] = _row(blind, source, common, ()) | {"commands": None}
    linear = dataclasses.replace(blind, encoded_values=False)
    aware = dataclasses.replace(linear, even_levels=False)
    for key, trial in (("lightness_error_if_linear", linear), ("lightness_error_if_aware", aware)):
        result["panel_blind"][key] = trial.figure("lightness_error")
    result["recommended"] = result["drives"][0] if chosen else None
    if chosen:
        result["binding"], result["reason"] = [], choice.why_chosen(chosen, allowed, limits)
    else:
        everything = [trial for group in groups for trial in group]
        result["binding"], result["reason"] = choice.binding(everything, limits)
    result = plain(result)

    def exhibits() -> Iterator[Exhibit]:
        for done, trial in enumerate([*shown, blind], start=len(groups) + 1):
            yield Exhibit(trial.show, *(light / subject.white for light in trial.tone_curve()))
            if progress:
                progress(done, 2 * len(groups) + 1)

    write_report(path, source.name, clip.first.light, result, exhibits())
    return result


def _trials(subject: Subject, common: Options, family: Sequence[Options]) -> Iterator[Trial]:
    """The variants that the panel and the picture allow. Those that a target refuses stay."""
    panel = subject.clip.drive.panel
    untargeted = {**common, "panel": panel, "size": (panel.width, panel.height)}
    untargeted.pop("target", None)
    for options in family:
        try:
            try:
                setup, refusal = Setup.of(common | options), None
            except UsageError as error:  # If the target is not the cause, this fails too.
                setup, refusal = Setup.of(untargeted | options), str(error).split(". ")[0] + "."
            trial = Trial(subject, setup, options, refusal)
            trial.planes  # noqa: B018 - a picture with too many marks fails here.
        except LcdemuError:
            continue
        yield trial


def _blind(subject: Subject, common: Options) -> Trial:
    """The default drive, as someone would use it who knew nothing of the glass."""
    drive = subject.clip.drive
    options = {"scheme": drive.scheme, "addressing": drive.addressing, "bits": drive.bits}
    if "spacing" in options_of(SCHEMES[drive.scheme].plan):
        options["spacing"] = "square"  # Any other is solved through the panel's curve.
    return Trial(
        subject, Setup.of(common | options), options, even_levels=True, encoded_values=True
    )


def _row(
    trial: Trial, source: Path, given: Mapping[str, Any], limits: Sequence[choice.Limit]
) -> Result:
    options = {**given, **trial.options}
    name = f"./{source}" if str(source).startswith("-") else str(source)
    commands = {
        "convert": command_line(["convert", name, "-o", "planes"], options, ConvertOptions),
        "lut": command_line(["lut", "-o", "tables"], options, LutOptions),
        "preview": command_line(["preview", name, "-o", "preview.mp4"], options, PreviewOptions),
    }
    return {
        "drive": trial.drive.title,
        "flags": flags_of(trial.options, DriveOptions),
        **trial.costs,
        **trial.quality,
        **trial.flicker,
        "ruled_out": choice.objections(trial, limits),
        "commands": None if trial.refusal else commands,
    }
