"""From options to a panel, a drive and a way to treat pictures."""

import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lcdemu.base.errors import UsageError, refuse_options
from lcdemu.drive.build import build_drive
from lcdemu.drive.model import Drive
from lcdemu.export.packing import Packing
from lcdemu.export.targets import TARGETS, Target
from lcdemu.jobs.controller import check_memory, controller_drive, controller_layout
from lcdemu.jobs.option import only
from lcdemu.jobs.options import DriveOptions, PictureOptions, ToneOptions
from lcdemu.panel.file import DEFAULT_PANEL, load_panel
from lcdemu.panel.model import Panel
from lcdemu.picture.diffusion import KERNELS
from lcdemu.picture.fit import Size
from lcdemu.picture.pipeline import Treatment
from lcdemu.picture.tone import Tone

# Options that stand in for a key of the panel file.
_PANEL_KEYS = {"refresh": "refresh_hz", **{key: key for key in ("rc_us", "pitch_mm", "luminance")}}


@dataclass(frozen=True, eq=False)
class Setup:
    """Everything that a job knows before it has seen a picture."""

    options: Mapping[str, Any]
    panel: Panel
    drive_options: Mapping[str, Any]  # With the target's defaults filled in.

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Setup":
        """From resolved options. What cannot go together is refused here, before any work."""
        name, target = options.get("target"), TARGETS.get(options.get("target", ""))
        panel = adjusted(options.get("panel", target.panel if target else DEFAULT_PANEL), options)
        if "size" in options:
            panel = sized(panel, options["size"])
        elif target and target.screen and ("panel" not in options or panel.size_from_picture):
            panel = panel.resized(*target.screen)
        drive_options = only(options, DriveOptions)
        if name:
            check_memory(name, panel.columns, panel.rows, "Give a smaller --size.")
            drive_options = controller_drive(name, panel, drive_options)
        setup = cls(options, panel, drive_options)
        _check_picture_options(options, panel)
        if not panel.size_from_picture:
            setup.drive()
        return setup

    @property
    def target(self) -> Target | None:
        return TARGETS.get(self.options.get("target", ""))

    @property
    def tone(self) -> Tone:
        return Tone(**only(self.options, ToneOptions))

    def drive(self, picture: Size | None = None) -> Drive:
        """The drive, for a picture of this size if the panel takes its size from the picture."""
        panel = self.panel
        if panel.size_from_picture and picture:
            screen = self.target.screen if self.target else None
            if screen:  # A picture that the controller's screen can hold is a sprite.
                too_large = picture[0] > screen[0] or picture[1] > screen[1]
                picture = (
                    screen if self.options.get("fit", "none") != "none" or too_large else picture
                )
            panel = sized(panel, picture)
        return _built(panel, tuple(sorted(self.drive_options.items())))

    def treatment(self, drive: Drive) -> Treatment:
        own = only(self.options, PictureOptions)
        own = {name: value for name, value in own.items() if name not in only(own, ToneOptions)}
        if drive.scan.marks is not None and "serpentine" not in own:
            own.setdefault("dither", "none")  # Dither would scatter marks over every column.
        return Treatment(self.tone, **own)

    def packing(self, drive: Drive, rows: int, columns: int, layout: str = "row-msb") -> Packing:
        """How codes of this size are stored. `layout` applies if nothing else names one."""
        layout, packed = self.options.get("layout", layout), "packed" in self.options
        if name := self.options.get("target"):
            check_memory(name, columns, rows, "Leave out --fit none.")
            layout, packed = controller_layout(name, self.options.get("layout"), packed)
        return Packing(drive, rows, columns, layout, packed, self.target)


def adjusted(panel: Panel | str, options: Mapping[str, Any]) -> Panel:
    """A panel, or the one of this name, with the figures that options override."""
    changes = {key: options[name] for name, key in _PANEL_KEYS.items() if name in options}
    return dataclasses.replace(panel if isinstance(panel, Panel) else load_panel(panel), **changes)


def quotable(options: Mapping[str, Any], format: str) -> dict[str, Any]:
    """The options that shape an output, as its comment may quote them."""
    quoted = {name: value for name, value in options.items() if name != "jobs"}
    if "format" in quoted:  # The output's extension overrides a preset's.
        quoted["format"] = format
    if isinstance(quoted.get("panel"), Panel):  # It came from a bundle, and has no file.
        quoted["panel"] = quoted["panel"].name
    return quoted


def sized(panel: Panel, size: Size) -> Panel:
    """A panel at this size, whatever the picture's."""
    return dataclasses.replace(panel.resized(*size), size_from_picture=False)


@functools.lru_cache(maxsize=8)
def _built(panel: Panel, options: tuple[tuple[str, Any], ...]) -> Drive:
    return build_drive(panel, **dict(options))


def _check_picture_options(options: Mapping[str, Any], panel: Panel) -> None:
    given = only(options, PictureOptions)
    if "white" in given and "W" not in "".join(panel.subpixels):
        refuse_options(["white"], [], f"on {panel.name}, which has no white subpixel")
    if "codes" in given:
        accepted = ["codes", "fit", "rotate", "flip", "white"]
        refuse_options(
            given, accepted + ["dither"] * (given.get("dither") == "none"), "with --codes"
        )
    if "serpentine" in given and given.get("dither", "floyd-steinberg") not in KERNELS:
        raise UsageError(
            f"--serpentine has no effect with --dither {given['dither']}, which diffuses no error. "
            "Leave it out."
        )
