"""Picture files to samples, around the conversions in which Pillow loses information."""

import contextlib
import struct
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from lcdemu.base.arrays import Integers
from lcdemu.base.errors import LcdemuError, cause, log
from lcdemu.picture.source import (
    DEFAULT_FRAME_S,
    Samples,
    check_frames,
    check_pixels,
    too_many_pixels,
)

IMAGE_SUFFIXES = frozenset(
    {".png", ".apng", ".jpg", ".jpeg", ".jpe", ".jfif", ".bmp", ".dib", ".gif", ".tif", ".tiff"}
    | {".webp", ".pbm", ".pgm", ".ppm", ".pnm", ".xbm"}
)
VIDEO_SUFFIXES = frozenset(
    {".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".mpg", ".mpeg", ".ogv", ".wmv", ".y4m"}
)

# Pillow knows more formats, but some of them run other programs. Commonest first.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "PPM", "WEBP", "TIFF", "XBM", "DIB")
# Further frames of a TIFF or a phone's JPEG are pages and depth maps, not motion.
_ANIMATED = ("GIF", "PNG", "WEBP")
_GRAY_MODES = ("1", "L", "LA", "La")
# EXIF orientation: whether to transpose, then the step along rows and along columns.
_UPRIGHT = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}

# Pillow warns from 89 megapixels on; the limit here is MAX_PIXELS, and is an error.
warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)


def read_samples(path: Path) -> Iterator[Samples]:
    """The frames of a picture, an animation or a video, one at a time."""
    if path.suffix.lower() in VIDEO_SUFFIXES and path.is_file():
        from lcdemu.picture.video import read_video

        yield from read_video(path)
        return
    with _explained(path), Image.open(path, formats=_FORMATS) as image:
        check_pixels(path, *image.size)
        depth = _png_depth(path) if image.format == "PNG" else 8
        count = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
        check_frames(path, count)
        if image.format == "TIFF" and getattr(image, "is_animated", False):
            log.warning("%s has several pages; only the first is used.", path)
        # An APNG may start with a picture that is only for viewers that cannot animate.
        first = 1 if count > 1 and image.info.get("default_image") else 0
        for index in range(first, count):
            if index:
                image.seek(index)
            image.load()
            colour, white, alpha = _planes(image, path, depth)
            colour, white, alpha = _in_srgb(image, path, colour, white, alpha)
            milliseconds = image.info.get("duration") or 0
            too_short = milliseconds <= (10 if image.format == "GIF" else 0)
            seconds = DEFAULT_FRAME_S if too_short else milliseconds / 1000
            turn = _UPRIGHT.get(image.getexif().get(ExifTags.Base.Orientation, 1), (False, 1, 1))
            yield Samples(
                _upright(colour, *turn),
                white,
                None if alpha is None else _upright(alpha, *turn),
                seconds if count - first > 1 else None,
            )


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, PermissionError, IsADirectoryError, NotADirectoryError) as error:
        raise LcdemuError(f"Cannot read {path}: {cause(error)}. Check the path.") from error
    except UnidentifiedImageError as error:
        raise LcdemuError(
            f"{path} is not a picture that can be read, or its start is damaged. "
            "Save it as PNG, JPEG, BMP, GIF, TIFF, WebP, PNM or XBM."
        ) from error
    except Image.DecompressionBombError as error:
        raise too_many_pixels(path) from error
    except (
        OSError,
        SyntaxError,
        ValueError,
        EOFError,
        LookupError,
        TypeError,
        struct.error,
    ) as error:
        raise LcdemuError(f"{path} is damaged ({cause(error)}). Save or copy it again.") from error


def _png_depth(path: Path) -> int:
    """Bits per sample, which Pillow does not tell. The header is always the first chunk."""
    with path.open("rb") as file:
        return file.read(25)[24]


def _planes(image: Image.Image, path: Path, depth: int) -> tuple[Integers, int, Integers | None]:
    """Colour, its full scale, and alpha if any."""
    key = image.info.get("transparency")
    if image.mode == "F":
        values = np.nan_to_num(np.asarray(image))
        values = values / (255 if values.max() > 2 else 1)
        return np.rint(values.clip(0, 1) * 65535).astype(np.uint16)[..., None], 65535, None
    if image.mode.startswith("I"):
        return _keyed(np.asarray(image).clip(0, 65535).astype(np.uint16), 65535, key)
    if depth == 16 and not getattr(image, "is_animated", False):
        return _deep_png(image, path)
    if image.mode in ("1", "L"):
        # Pillow stretches low-depth samples to 8 bits, but not always their transparent value.
        white = 1 if image.mode == "1" else 2 ** min(depth, 8) - 1
        step = 255 // white
        gray = np.asarray(image.convert("L")) // step
        return _keyed(gray, white, key // step if key and key > white else key)
    mode = "L" if image.mode in _GRAY_MODES else "RGB"
    if image.has_transparency_data:
        both = np.asarray(image.convert(mode + "A"))
        return both[..., :-1], 255, both[..., -1]
    return np.asarray(image if image.mode == mode else image.convert(mode)), 255, None


def _keyed(gray: Integers, white: int, key: int | None) -> tuple[Integers, int, Integers | None]:
    alpha = None if key is None else np.where(gray == key, 0, white)
    return gray[..., None], white, alpha


def _deep_png(image: Image.Image, path: Path) -> tuple[Integers, int, Integers | None]:
    """Pillow keeps only the high byte of 16-bit colour, and so mistakes its transparent value."""
    import cv2

    stored = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_UNCHANGED)
    if stored is None:
        raise ValueError("its 16-bit samples cannot be decoded")
    samples = np.asarray(stored, np.uint16).reshape(image.height, image.width, -1)
    return samples[..., 2::-1], 65535, samples[..., 3] if samples.shape[2] == 4 else None


def _in_srgb(
    image: Image.Image, path: Path, colour: Integers, white: int, alpha: Integers | None
) -> tuple[Integers, int, Integers | None]:
    profile = image.info.get("icc_profile")
    if not profile:
        return colour, white, alpha
    from lcdemu.picture.profile import transform_for

    mode = "CMYK" if image.mode == "CMYK" else "L" if colour.shape[2] == 1 else "RGB"
    try:
        transform = transform_for(profile, mode)
    except ValueError as error:
        log.warning("%s: its colour profile is unusable (%s), so sRGB is assumed.", path, error)
        transform = None
    if transform is None:
        return colour, white, alpha

    def narrow(values: Integers) -> Integers:
        return values if white == 255 else np.rint(values * (255 / white)).astype(np.uint8)

    if mode != "CMYK":
        image = Image.fromarray(narrow(colour[..., 0] if mode == "L" else colour))
    return np.asarray(transform.apply(image)), 255, None if alpha is None else narrow(alpha)


def _upright(values: Integers, transpose: bool, row_step: int, column_step: int) -> Integers:
    return (values.swapaxes(0, 1) if transpose else values)[::row_step, ::column_step]
