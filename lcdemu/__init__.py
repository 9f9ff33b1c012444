"""Image pipeline and LCD drive emulator.

Each function does what the command of its name does (`catalog` is `list`). Its keywords are the
command's flags with underscores, and it returns the dictionary that --json prints.
"""

import importlib
from typing import TYPE_CHECKING

from lcdemu.base.errors import LcdemuError, UsageError
from lcdemu.base.version import VERSION

__version__ = VERSION
__all__ = [
    "LcdemuError",
    "UsageError",
    "analyze",
    "calibrate",
    "catalog",
    "compare",
    "convert",
    "flicker",
    "lut",
    "preview",
    "waveform",
]

if TYPE_CHECKING:
    from lcdemu.jobs.analyze import analyze
    from lcdemu.jobs.calibrate import calibrate
    from lcdemu.jobs.catalog import catalog
    from lcdemu.jobs.compare import compare
    from lcdemu.jobs.convert import convert
    from lcdemu.jobs.flicker import flicker
    from lcdemu.jobs.lut import lut
    from lcdemu.jobs.preview import preview
    from lcdemu.jobs.waveform import waveform
else:

    def __getattr__(name: str) -> object:
        """Import a job when it is first used: some need libraries that take a second to load."""
        if name not in __all__:
            raise AttributeError(f"module 'lcdemu' has no attribute {name!r}")
        return getattr(importlib.import_module(f"lcdemu.jobs.{name}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
