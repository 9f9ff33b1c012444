"""Options from a preset file or a bundle, under those given directly."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lcdemu.base.errors import LcdemuError, UsageError
from lcdemu.base.text import read_toml
from lcdemu.export.bundle import MANIFEST, Bundle, bundle_folder, read_bundle
from lcdemu.jobs import options as kinds
from lcdemu.jobs.option import declared, parsed
from lcdemu.panel.file import PRESETS, parse_panel
from lcdemu.panel.model import Panel

# One preset serves all of these: each command takes the keys that it knows.
_COMMANDS = (
    kinds.LutOptions,
    kinds.WaveformOptions,
    kinds.AnalyzeOptions,
    kinds.CompareOptions,
    kinds.PreviewOptions,
    kinds.ConvertOptions,
)
_COUNTS = {"bits", "levels"}  # Two ways to say one thing, so a flag for either overrides both.


def resolved(options: Mapping[str, Any], kind: type) -> dict[str, Any]:
    """A command's checked options, with `config` read and switches that are off left out."""
    values = parsed(options, declared(kind))
    if "config" in values:
        path = Path(values.pop("config"))
        folder = bundle_folder(path)
        preset = options_of_bundle(read_bundle(folder), kind) if folder else _preset(path, kind)
        overridden = _COUNTS if values.keys() & _COUNTS else set()
        values = {k: v for k, v in preset.items() if k not in overridden} | values
    return {name: value for name, value in values.items() if value is not False}


def options_of_bundle(bundle: Bundle, kind: type) -> dict[str, Any]:
    """The options that made a bundle, with its panel itself in place of a name."""
    table = bundle.settings.get("options", {})
    if not isinstance(table, Mapping):
        raise LcdemuError(f"The settings of {bundle.folder} are damaged. Convert it again.")
    return _checked(table, kind, bundle.folder / MANIFEST) | {"panel": panel_of_bundle(bundle)}


def panel_of_bundle(bundle: Bundle) -> Panel:
    return parse_panel(bundle.panel, origin=f"The panel in {bundle.folder / MANIFEST}")


def _preset(path: Path, kind: type) -> dict[str, Any]:
    table = {key.lstrip("-").replace("-", "_"): value for key, value in read_toml(path).items()}
    if "config" in table:
        raise LcdemuError(f"{path}: a preset cannot name another. Remove config.")
    values = _checked(table, kind, path)
    if "panel" in values and values["panel"] not in PRESETS:
        beside = path.parent / values["panel"]
        values["panel"] = str(beside) if beside.exists() else values["panel"]
    return values


def _checked(table: Mapping[str, Any], kind: type, origin: Path) -> dict[str, Any]:
    known = {name: option for each in (*_COMMANDS, kind) for name, option in declared(each).items()}
    try:
        values = parsed(table, known)
    except UsageError as error:
        raise LcdemuError(f"{origin}: {str(error).removeprefix('--')}") from error
    return {name: value for name, value in values.items() if name in declared(kind)}
