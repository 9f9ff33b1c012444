"""An input as planes under a schedule, whether it is a picture, a bundle or raw bytes."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lcdemu.base.arrays import Bytes, Floats
from lcdemu.base.errors import LcdemuError, log
from lcdemu.drive.model import Drive
from lcdemu.drive.schedule import Schedule
from lcdemu.export.bundle import MANIFEST, PLANES, Bundle, bundle_folder, read_bundle
from lcdemu.jobs.clip import Clip, naming
from lcdemu.jobs.config import options_of_bundle, panel_of_bundle, without
from lcdemu.jobs.option import declared, only
from lcdemu.jobs.options import (
    GlassOptions,
    PackingOptions,
    PairOptions,
    PictureOptions,
    SetupOptions,
)
from lcdemu.jobs.setup import Setup, adjusted
from lcdemu.panel.model import Panel
from lcdemu.picture.source import DEFAULT_FRAME_S

if TYPE_CHECKING:
    from lcdemu.optics.playback import Show

# A frame's planes, its duration (None for a still), and the light wanted if that is known.
Frames = Iterator[tuple[Bytes, float | None, Floats | None]]


@dataclass(frozen=True, eq=False)
class Scene:
    """The callables are those that can be slow, or fail, and that not every job needs."""

    files: list[Path]  # That it is read from.
    schedule: Schedule
    panel: Panel
    frames: Callable[[], Frames]
    duration_s: Callable[[], float]
    drive: Callable[[], Drive | None]  # None for a bundle whose settings do not make its schedule.
    title: str
    codes: Bytes | None = None  # Of the first frame, where the input is a picture.

    @cached_property
    def planes(self) -> Bytes:
        """Of the first frame."""
        return next(self.frames())[0]

    @cached_property
    def show(self) -> "Show":
        from lcdemu.optics.playback import Frame, Show

        return Show(self.schedule, self.panel, lambda: (Frame(*frame) for frame in self.frames()))


def open_scene(path: Path, options: Mapping[str, Any]) -> Scene:
    if folder := bundle_folder(path):
        return _of_bundle(read_bundle(folder), options)
    if path.suffix.lower() == ".bin":
        return _of_bytes(path, options)
    options = without(options, declared(PackingOptions), "unless the input is a raw .bin file")
    return _of_picture(Clip(path, Setup.of(options)))


def _of_picture(clip: Clip) -> Scene:
    drive = clip.drive
    return Scene(
        [clip.path],
        drive.schedule,
        drive.panel,
        lambda: ((clip.planes(f.codes), f.seconds, f.light) for f in clip.frames()),
        clip.duration_s,
        lambda: drive,
        drive.title,
        clip.first.codes,
    )


def _of_bundle(bundle: Bundle, options: Mapping[str, Any]) -> Scene:
    fixed = only(options, SetupOptions, PictureOptions, PackingOptions).keys() - declared(
        GlassOptions
    )
    options = without(options, fixed, "on a bundle, which holds its own drive")
    schedule = bundle.schedule
    panel = adjusted(options.get("panel") or panel_of_bundle(bundle), options)
    down, across = len(panel.subpixels), len(panel.subpixels[0])
    if panel.matrix != schedule.matrix or schedule.rows % down or schedule.columns % across:
        raise LcdemuError(
            f"{bundle.folder} drives {schedule.columns}x{schedule.rows} {schedule.matrix} cells, "
            f"which {panel.name} cannot have. Give the --panel that it was made for."
        )
    panel = panel.resized(schedule.columns // across, schedule.rows // down)
    if bundle.panel:
        panel = dataclasses.replace(panel, refresh_hz=panel_of_bundle(bundle).refresh_hz)

    def drive() -> Drive | None:
        if not (bundle.panel and bundle.settings):
            return None
        remade = Setup.of(options_of_bundle(bundle, SetupOptions)).drive()
        ours, theirs = (
            (each.groups, [(slot.planes, len(slot.bus)) for slot in each.slots])
            for each in (remade.schedule, schedule)
        )
        return (
            dataclasses.replace(remade, panel=panel, schedule=schedule) if ours == theirs else None
        )

    return Scene(
        [bundle.folder / MANIFEST, bundle.folder / PLANES],
        schedule,
        panel,
        lambda: ((planes, seconds, None) for planes, seconds in bundle.frames()),
        lambda: sum(seconds or 0 for seconds in bundle.seconds),
        drive,
        str(bundle.settings.get("drive", "a bundle")),
    )


def _of_bytes(path: Path, options: Mapping[str, Any]) -> Scene:
    options = without(options, declared(PictureOptions), "on raw bytes, which are dithered already")
    setup = Setup.of(options)
    drive = setup.drive()
    with naming(path):
        packing = setup.packing(drive, drive.panel.rows, drive.panel.columns)
        # Most raw files are one plane. Unless told otherwise, a file of that size is read as one.
        one_plane = path.is_file() and path.stat().st_size * packing.planes == packing.frame_bytes
        if one_plane and packing.planes > 1 and not only(setup.drive_options, PairOptions):
            log.info("%s holds one plane, so it is shown as bilevel.", path)
            return _of_bytes(path, {**options, "scheme": "bilevel"})
        count = packing.count_frames(path)
    if count > 1:
        log.info(
            "%s is read as %d frames of %d plane(s). If it is one gray picture, give the --scheme "
            "and --bits that it was made with.",
            *(path, count, packing.planes),
        )
    seconds = DEFAULT_FRAME_S if count > 1 else None
    return Scene(
        [path],
        drive.schedule,
        drive.panel,
        lambda: ((planes, seconds, None) for planes in packing.read_planes(path)),
        lambda: count * DEFAULT_FRAME_S,
        lambda: drive,
        drive.title,
    )
