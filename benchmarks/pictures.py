"""Dithering and converting, beside Pillow and the `dithering` package."""

from collections.abc import Callable, Iterator
from importlib import resources
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.harness import Benchmark, Pair, time_call

FULL_HD = (1920, 1080)


def _photo(size: tuple[int, int], name: str = "astronaut.png") -> Image.Image:
    """One of the photos in scikit-image's wheel."""
    with Image.open(str(resources.files("skimage") / "data" / name)) as photo:
        return photo.convert("RGB").resize(size, Image.Resampling.LANCZOS)


def _our_diffusion(levels: int) -> Callable[[], object]:
    from lcdemu.picture.dither import DITHERS
    from lcdemu.picture.ladder import Ladder
    from lcdemu.picture.tone import Tone, tone_table

    light = tone_table(Tone(), 255)[np.asarray(_photo(FULL_HD).convert("L"))]
    ladder = Ladder.of(np.linspace(0, 1, levels) ** 2.2)
    return lambda: DITHERS["floyd-steinberg"][0](light, ladder)


def _rust_diffusion(levels: int) -> Callable[[], object]:
    import dithering

    gray = np.asarray(_photo(FULL_HD).convert("L"))
    return lambda: dithering.dither(gray, "floyd_steinberg", levels=levels, linear=True)


def _pillow_diffusion() -> Callable[[], object]:
    gray = _photo(FULL_HD).convert("L")
    return lambda: gray.convert("1")


def diffusion(_: Path) -> Iterator[Pair]:
    yield Pair(
        "Floyd-Steinberg, 1920x1080, 16 uneven levels",
        "The `dithering` package, 16 levels, linear",
        time_call(_our_diffusion, 16, repeats=30),
        time_call(_rust_diffusion, 16, repeats=30),
        speedup=3,
    )
    yield Pair(
        "The same, 2 levels",
        'Pillow\'s `convert("1")`',
        time_call(_our_diffusion, 2, repeats=30),
        time_call(_pillow_diffusion, repeats=30),
        speedup=1,
    )


BENCHMARKS: dict[str, Benchmark] = {"diffusion": diffusion}
