"""The emulated panel as a video, a picture or arrays, with its flicker figures."""

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, Unpack

import numpy as np
from PIL import Image

from lcdemu.base.arrays import Bytes
from lcdemu.base.errors import UsageError, refuse_options
from lcdemu.base.output import protect_inputs, whole_file
from lcdemu.export.npz import write_npz
from lcdemu.export.video import VIDEO_WRITERS
from lcdemu.jobs.config import resolved
from lcdemu.jobs.option import PathLike
from lcdemu.jobs.options import PreviewOptions
from lcdemu.jobs.result import Progress, Result, plain
from lcdemu.jobs.scene import Scene, open_scene
from lcdemu.optics.glass import render, scale_within
from lcdemu.optics.sensitivity import DEFAULT_DISTANCE_MM
from lcdemu.optics.viewer import PanelFlicker, Viewer, panel_flicker

T = TypeVar("T")

_SUFFIXES = (*VIDEO_WRITERS, ".png", ".npz")
_DEFAULT_FPS = 30.0
_STILL_S = 3.0
_DEFAULT_BOX = (1024, 768)  # What --scale fills unless given.
_MAX_SIDE = 16_384
_MAX_FRAMES = 10_000_000
_MAX_VIDEO_FPS = 1000
_SHORTEST_STEP_S = 1e-9


def preview(
    input: PathLike,
    output: PathLike,
    *,
    progress: Progress | None = None,
    **options: Unpack[PreviewOptions],
) -> Result:
    """Emulate a picture, an animation, a video, a bundle or raw bytes, in `output`'s format."""
    given, path = resolved(options, PreviewOptions), Path(output)
    suffix, fps = path.suffix.lower(), given.get("fps", _DEFAULT_FPS)
    _check_output(path, given)
    scene = open_scene(Path(input), given)
    protect_inputs([path], scene.files)
    show, step_s = scene.show, 1 / fps / given.get("slow", 1)
    count, scale = _frame_count(scene, suffix, given), _scale(scene, given)
    viewer = Viewer(scene.panel, given.get("distance_mm", DEFAULT_DISTANCE_MM))
    flicker = panel_flicker(show, viewer)

    def counted(frames: Iterator[T]) -> Iterator[T]:
        for done, frame in enumerate(itertools.islice(frames, count), start=1):
            yield frame
            if progress:
                progress(done, count)

    with whole_file(path) as draft:
        if suffix == ".npz":
            shape = (count, scene.panel.rows, scene.panel.columns)
            light = counted(show.looped(show.exposures(step_s), step_s))
            maps = {f"flicker_{key}": values for key, values in flicker.maps.items()}
            write_npz(draft, light, shape, {"seconds": np.arange(count) * step_s, **maps})
        else:
            steady = suffix == ".png" and "seconds" not in given
            if given.get("view", "dashboard") == "dashboard":
                frames = _dashboard(Path(input), scene, viewer, flicker, given, steady)
            else:
                frames = _plain_view(scene, given["view"], step_s, scale, steady)
            if suffix == ".png":
                Image.fromarray(next(itertools.islice(counted(frames), count - 1, None))).save(
                    draft, "PNG"
                )
            else:
                VIDEO_WRITERS[suffix](draft, counted(frames), fps)
    written = {"output": str(path), "frames": 1 if suffix == ".png" else count}
    return plain({**written, "panel": scene.panel.name, "drive": scene.title, **flicker.figures})


def _check_output(path: Path, options: Mapping[str, Any]) -> None:
    suffix = path.suffix.lower()
    if suffix not in _SUFFIXES:
        raise UsageError(f"-o {path} names no format. End it with {', '.join(_SUFFIXES)}.")
    if suffix == ".npz":
        unused = [name for name in ("view", "scale") if options.get(name, "camera") != "camera"]
        refuse_options(unused, [], "on .npz, which holds the light of each cell")
    elif "scale" in options and options.get("view", "dashboard") == "dashboard":
        raise UsageError("--scale has no effect on the dashboard. Add --view eye or --view camera.")
    if suffix in VIDEO_WRITERS and options.get("fps", _DEFAULT_FPS) > _MAX_VIDEO_FPS:
        raise UsageError(f"--fps ends at {_MAX_VIDEO_FPS} for video. Use --slow to see finer.")
    if options.get("fps", _DEFAULT_FPS) * options.get("slow", 1) * _SHORTEST_STEP_S > 1:
        raise UsageError("--fps times --slow makes a frame shorter than 1 ns. Lower either.")


def _frame_count(scene: Scene, suffix: str, options: Mapping[str, Any]) -> int:
    if "seconds" in options:
        seconds = options["seconds"]
    elif suffix == ".png":
        seconds = 0
    elif scene.show.still:
        seconds = _STILL_S
    else:  # On the dashboard, only one tile is slowed.
        dashboard = suffix != ".npz" and options.get("view", "dashboard") == "dashboard"
        seconds = scene.duration_s() * (1 if dashboard else options.get("slow", 1))
    count = max(round(seconds * options.get("fps", _DEFAULT_FPS)), 1)
    if count > _MAX_FRAMES:
        raise UsageError(
            f"{count:,} frames are past the limit of {_MAX_FRAMES:,}. Lower --seconds or --fps."
        )
    return count


def _scale(scene: Scene, options: Mapping[str, Any]) -> int:
    size = scene.panel.width, scene.panel.height
    scale = options.get("scale") or max(scale_within(size, _DEFAULT_BOX)[0], 1)
    if scale * max(size) > _MAX_SIDE:
        raise UsageError(
            f"--scale {scale} makes a frame over {_MAX_SIDE} points a side. "
            f"Use {_MAX_SIDE // max(size)} or less."
        )
    return scale


def _plain_view(
    scene: Scene, view: str, step_s: float, scale: int, steady: bool
) -> Iterator[Bytes]:
    show = scene.show
    if view == "camera":
        lights = show.exposures(step_s)
    else:
        lights = iter([show.steady_light]) if steady else show.perceived(step_s)
    frames = (render(light, scene.panel, scale) for light in lights)
    return show.looped(frames, step_s, scene.panel.width * scene.panel.height * scale**2)


def _dashboard(
    source: Path,
    scene: Scene,
    viewer: Viewer,
    flicker: PanelFlicker,
    options: Mapping[str, Any],
    steady: bool,
) -> Iterator[Bytes]:
    from lcdemu.export.dashboard import Dashboard

    titles = source.name, f"{scene.panel.name}: {scene.title}, {scene.panel.refresh_hz:g} Hz"
    fps = options.get("fps", _DEFAULT_FPS)
    dashboard = Dashboard(scene.show, viewer, flicker, titles, fps, options.get("slow"))
    return iter([dashboard.poster()]) if steady else dashboard.frames()
