"""Draw the sample pictures: python samples/draw.py"""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from lcdemu.base.arrays import Floats
from lcdemu.picture.tone import srgb_bytes

# Centre x, z, radius, and colour in linear light. Each sphere rests on the floor, y = 0.
_SPHERES = (
    (-2.15, 0.3, 0.85, (0.85, 0.06, 0.04)),
    (0.0, 0.9, 1.15, (0.10, 0.62, 0.14)),
    (2.15, 0.2, 0.85, (0.06, 0.18, 0.90)),
    (-0.85, -1.35, 0.45, (0.95, 0.70, 0.08)),
    (0.95, -1.45, 0.40, (0.88, 0.88, 0.88)),
)


def spheres(width: int = 640, height: int = 400) -> Image.Image:
    """Lit colour spheres on a floor, ray traced at four rays a pixel."""
    down, across = np.mgrid[: 2 * height, : 2 * width]
    view = [(across - width) / width * 0.44, (height - down) / width * 0.44 - 0.25, 1 + 0 * down]
    rays, eye = _unit(np.stack(view, axis=-1)), np.array([0, 2.7, -8.0])
    lamp = _unit(np.array([-0.55, 0.75, -0.45]))

    distance = eye[1] / np.maximum(-rays[..., 1], 1e-3)
    normal = np.zeros_like(rays) + np.array([0, 1, 0])
    colour, gloss = np.full_like(rays, 0.85), np.zeros_like(distance)
    for x, z, radius, own in _SPHERES:
        centre = np.array([x, radius, z])
        along = rays @ (centre - eye)
        inside = radius**2 - (np.sum((centre - eye) ** 2) - along**2)
        reach = along - np.sqrt(np.maximum(inside, 0))
        hit = (inside > 0) & (reach < distance)
        distance[hit], colour[hit], gloss[hit] = reach[hit], own, 1
        normal[hit] = (eye + rays[hit] * reach[hit, None] - centre) / radius

    point = eye + rays * distance[..., None]
    direct = np.maximum(normal @ lamp, 0)
    ambient = 0.16 + 0.08 * normal[..., 1]
    for x, z, radius, _ in _SPHERES:
        to_centre = np.array([x, radius, z]) - point
        far, along = np.linalg.norm(to_centre, axis=-1), to_centre @ lamp
        miss = np.sqrt(np.maximum(far**2 - along**2, 0)) - radius
        other = far > radius * 1.001
        direct *= np.where(
            other & (along > 0), np.clip(0.5 + miss / (0.25 * along + 1e-9), 0, 1), 1
        )
        facing = np.maximum(np.sum(to_centre * normal, axis=-1) / far, 0)
        ambient *= 1 - other * facing * np.minimum(radius / far, 1) ** 2
    shine = gloss * direct * np.maximum(np.sum(_unit(lamp - rays) * normal, axis=-1), 0) ** 90
    light = colour * (ambient + direct)[..., None] + shine[..., None]
    light *= (0.03 + 0.97 * np.exp(-((np.maximum(distance - 8, 0) / 7) ** 1.5)))[..., None]
    return Image.fromarray(srgb_bytes(light.reshape(height, 2, width, 2, 3).mean(axis=(1, 3))))


def ramp() -> Image.Image:
    """A smooth ramp, sixteen steps, and text in both polarities."""
    gray = np.full((64, 128), 255, np.uint8)
    gray[:22] = np.rint(np.linspace(0, 255, 128))
    gray[22:44] = np.arange(128) // 8 * 17
    gray[44:, 64:] = 0
    image = Image.fromarray(gray)
    _write(image, (14, 48), "lcdemu", 0)
    _write(image, (75, 48), "16 gray", 255)
    return image


def scroll() -> list[Image.Image]:
    """Text and a ball that move, over a ramp that stands still."""
    frames = []
    for step in range(32):
        image = Image.new("L", (128, 64), 255)
        image.paste(ramp().crop((0, 0, 128, 12)), (0, 52))
        for start in (0, 128):
            _write(image, (start - 4 * step, 3), "slow glass ghosts", 0)
        x, y = 8 + abs(step * 7 % 224 - 112), 42 - round(20 * abs(np.sin(step * np.pi / 8)))
        ImageDraw.Draw(image).ellipse((x - 8, y - 8, x + 8, y + 8), fill=0)
        frames.append(image)
    return frames


def traces() -> Image.Image:
    """Four white oscilloscope traces on black, each with one pixel in every column."""
    x = np.arange(64)
    waves = (
        np.sin(x * np.pi / 16),
        np.abs(x % 24 - 12) / 6 - 1,
        1 - 2 * (x // 8 % 2),
        np.exp(-x / 28) * np.cos(x * np.pi / 10),
    )
    gray = np.zeros((64, 64), np.uint8)
    for lane, wave in enumerate(waves):
        gray[np.rint(16 * lane + 7.5 - 5.5 * wave).astype(int), x] = 255
    return Image.fromarray(gray)


def shadows() -> Image.Image:
    """Stripes, a bar and a checkerboard on gray: their columns switch often, seldom and often."""
    gray = np.full((64, 128), 188, np.uint8)
    y, x = np.mgrid[:40, :24]
    for left, white in ((14, y % 2), (52, 0 * y), (90, (x // 2 + y // 2) % 2)):
        gray[12:52, left : left + 24] = 255 * white
    return Image.fromarray(gray)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _write(image: Image.Image, place: tuple[int, int], text: str, gray: int) -> None:
    ImageDraw.Draw(image).text(place, text, gray, ImageFont.load_default_imagefont())


def main(folder: Path) -> None:
    for draw in (spheres, ramp, traces, shadows):
        draw().save(folder / f"{draw.__name__}.png", optimize=True)
    first, *rest = scroll()
    first.save(folder / "scroll.gif", save_all=True, append_images=rest, duration=80, loop=0)


if __name__ == "__main__":
    main(Path(__file__).parent)
