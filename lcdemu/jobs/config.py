"""Options from a preset file or a bundle, under those given directly."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from lcdemu.base.errors import LcdemuError, UsageError, refuse_options
from lcdemu.base.text import read_toml
from lcdemu.drive.addressing import ADDRESSINGS
from lcdemu.drive.build import options_of
from lcdemu.drive.schemes import SCHEMES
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
_FROM_PRESET = "from a preset"  # Among resolved options: the names of those that are.


def resolved(options: Mapping[str, Any], kind: type) -> dict[str, Any]:
    """A command's checked options, with `config` read and switches that are off left out."""
    values = parsed(options, declared(kind))
    if "config" in values:
        path = Path(values.pop("config"))
        folder = bundle_folder(path)
        preset = options_of_bundle(read_bundle(folder), kind) if folder else _preset(path, kind)
        kept = preset.keys() - values.keys() - _overridden(preset, values)
        values |= {name: preset[name] for name in preset if name in kept} | {_FROM_PRESET: kept}
    return {name: value for name, value in values.items() if value is not False}


def is_flag(options: Mapping[str, Any], name: str) -> bool:
    """Whether a resolved option was given, and not by a preset."""
    return name in options and name not in options.get(_FROM_PRESET, ())


def without(options: Mapping[str, Any], names: Collection[str], context: str) -> dict[str, Any]:
    """Less the options that do not apply. A preset may hold them for other work; flags may not."""
    refuse_options((name for name in names if is_flag(options, name)), [], context)
    return {name: value for name, value in options.items() if name not in names}


def options_of_bundle(bundle: Bundle, kind: type) -> dict[str, Any]:
    """The options that made a bundle, with its panel itself in place of a name."""
    table = bundle.settings.get("options", {})
    if not isinstance(table, Mapping):
        raise LcdemuError(f"The settings of {bundle.folder} are damaged. Convert it again.")
    return _checked(table, kind, bundle.folder / MANIFEST) | {"panel": panel_of_bundle(bundle)}


def panel_of_bundle(bundle: Bundle) -> Panel:
    if not bundle.panel:
        raise LcdemuError(f"The bundle {bundle.folder} names no panel. Give --panel.")
    return parse_panel(bundle.panel, origin=f"The panel in {bundle.folder / MANIFEST}")


def _overridden(preset: Mapping[str, Any], flags: Mapping[str, Any]) -> set[str]:
    """Flags also override the other way to count levels, and the options of what they replace."""
    names = {"bits", "levels"} if flags.keys() & {"bits", "levels"} else set()
    for key, table in (("scheme", SCHEMES), ("addressing", ADDRESSINGS)):
        if key in flags and flags[key] != preset.get(key):
            names |= {name for row in table.values() for name in options_of(row.plan)}
            names -= set(options_of(table[flags[key]].plan))
    return names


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
