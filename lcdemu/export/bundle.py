"""Bundles: manifest.json and planes.bin, enough to rebuild every waveform without lcdemu."""

import dataclasses
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lcdemu.base.arrays import Bytes
from lcdemu.base.errors import LcdemuError, cause
from lcdemu.base.output import whole_folder
from lcdemu.base.text import read_text
from lcdemu.drive.build import MAX_PLANE_BITS, MAX_STEPS
from lcdemu.drive.schedule import Schedule, Slot
from lcdemu.panel.file import panel_table
from lcdemu.panel.model import Panel

FORMAT = 1
MANIFEST, PLANES = "manifest.json", "planes.bin"
_COUNTS = ("rows", "columns", "lines", "groups", "planes")


@dataclass(frozen=True, eq=False)
class Bundle:
    folder: Path
    schedule: Schedule
    seconds: list[float | None]  # Of each frame.
    panel: dict[str, Any]
    settings: dict[str, Any]

    def frames(self) -> Iterator[tuple[Bytes, float | None]]:
        schedule = self.schedule
        with (self.folder / PLANES).open("rb") as file:
            for seconds in self.seconds:
                data = np.frombuffer(file.read(schedule.frame_bytes), np.uint8)
                rows = data.reshape(schedule.planes, schedule.groups, -1)
                yield np.unpackbits(rows, axis=2, count=schedule.columns), seconds


def bundle_folder(path: Path) -> Path | None:
    """The bundle that a path names, by its folder or either of its files; None for other paths."""
    if path.is_dir():
        return path
    inside = path.name in (MANIFEST, PLANES) and path.with_name(MANIFEST).exists()
    return path.parent if inside else None


def write_bundle(
    folder: Path,
    schedule: Schedule,
    panel: Panel,
    settings: Mapping[str, Any],
    frames: Iterable[tuple[Bytes, float | None]],
) -> None:
    if (folder / MANIFEST).exists() and not (folder / PLANES).exists():
        raise LcdemuError(f"{folder} holds a {MANIFEST} that is no bundle's. Choose another -o.")
    with whole_folder(folder, index=MANIFEST) as draft:
        durations = []
        with (draft / PLANES).open("wb") as file:
            for planes, seconds in frames:
                file.write(np.packbits(planes, axis=2).tobytes())
                durations.append({"seconds": seconds})
        head = {
            "format": FORMAT,
            **{f.name: getattr(schedule, f.name) for f in dataclasses.fields(schedule)},
            "frames": durations,
            "panel": panel_table(panel),
            "settings": settings,
        }
        del head["sweeps"]
        # One key, and one slot, to a line: small enough to read, and good for diff.
        sweeps = (",\n   ".join(json.dumps(vars(s)) for s in sweep) for sweep in schedule.sweeps)
        lines = [f' "{key}": {json.dumps(value)}' for key, value in head.items()]
        lines.append(' "sweeps": [\n  [' + "],\n  [".join(sweeps) + "]\n ]")
        (draft / MANIFEST).write_bytes(("{\n" + ",\n".join(lines) + "\n}\n").encode())


def read_bundle(folder: Path) -> Bundle:
    path = folder / MANIFEST
    if not path.is_file():
        raise LcdemuError(
            f"{folder} is a folder with no {MANIFEST}, so it is no bundle. Give one picture, or "
            "the folder that convert made for it."
        )
    try:
        manifest = json.loads(read_text(path))
        if manifest["format"] != FORMAT:
            raise LcdemuError(
                f"{path} has format {manifest['format']!r}, and this lcdemu reads {FORMAT}. "
                "Upgrade lcdemu."
            )
        bundle = _parse(folder, manifest)
        _need((folder / PLANES).is_file(), f"{PLANES} is missing")
        size = (folder / PLANES).stat().st_size
        wanted = len(bundle.seconds) * bundle.schedule.frame_bytes
        _need(size == wanted, f"{PLANES} has {size} bytes where {wanted} are due")
    except (ValueError, TypeError, KeyError, OSError, OverflowError, RecursionError) as error:
        why = f"{error} is missing" if isinstance(error, KeyError) else cause(error)
        raise LcdemuError(f"The bundle {folder} is damaged ({why}). Convert it again.") from error
    return bundle


def _parse(folder: Path, manifest: Mapping[str, Any]) -> Bundle:
    sweeps = tuple(tuple(_parse_slot(slot) for slot in sweep) for sweep in manifest["sweeps"])
    schedule = Schedule(
        manifest["matrix"],
        **{key: _whole(manifest[key], key) for key in _COUNTS},
        sweeps=sweeps,
        invert_groups=_whole(manifest.get("invert_groups", 0), "invert_groups"),
        invert_columns=bool(manifest.get("invert_columns", False)),
    )
    # The compiled loops trust these, so each is checked here.
    _need(schedule.matrix in ("passive", "active"), "matrix is neither passive nor active")
    _need(min(getattr(schedule, key) for key in _COUNTS) > 0, "a count is not above zero")
    _need(schedule.active or not schedule.invert_columns, "passive columns cannot be inverted")
    _need(bool(sweeps) and all(sweeps), "a sweep is empty")
    _need(schedule.rows <= schedule.groups * schedule.lines, "the groups miss some rows")
    steps = len(schedule.slots) * schedule.groups
    _need(steps <= MAX_STEPS and steps * schedule.columns <= MAX_PLANE_BITS, "it is too large")
    if schedule.active:
        single = schedule.groups == schedule.rows and len(schedule.slots) == len(sweeps)
        _need(single, "an active matrix takes one row and one slot at a time")
    for slot in schedule.slots:
        _need(len(slot.select) == (0 if schedule.active else schedule.lines), "a select is wrong")
        _need(all(plane < schedule.planes for plane in slot.planes), "a plane is missing")
    seconds = [frame["seconds"] and float(frame["seconds"]) for frame in manifest["frames"]]
    timed = bool(seconds) and all(s and 0 < s < math.inf for s in seconds)
    _need(seconds == [None] or timed, "a frame has no duration")
    return Bundle(folder, schedule, seconds, dict(manifest["panel"]), dict(manifest["settings"]))


def _parse_slot(slot: Mapping[str, Any]) -> Slot:
    select, bus = (tuple(map(float, slot[key])) for key in ("select", "bus"))
    seconds, planes = float(slot["seconds"]), tuple(_whole(n, "a plane") for n in slot["planes"])
    _need(0 < seconds < math.inf, "a slot has no duration")
    _need(bool(bus) and len(planes) <= 8, "a bus is empty or has over 8 planes")
    _need(all(map(math.isfinite, select + bus)), "a voltage is no number")
    return Slot(seconds, select, bus, planes)


def _whole(value: Any, name: str) -> int:
    _need(isinstance(value, int | float) and value >= 0 and value % 1 == 0, f"{name} is no count")
    return int(value)


def _need(condition: bool, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)
