"""Frames of 8-bit sRGB as a video file, written as they come."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path

import av
import numpy as np
from av.video.reformatter import ColorPrimaries, ColorRange, Colorspace, ColorTrc, Interpolation
from PIL import GifImagePlugin, Image

from lcdemu.base.arrays import Bytes
from lcdemu.base.errors import LcdemuError, cause

_SHORTEST_GIF_CS = 2  # Browsers replace a shorter delay by 100 ms.


def _write_coded(
    container: str,
    codec: str,
    options: dict[str, str],
    path: Path,
    frames: Iterable[Bytes],
    fps: float,
) -> None:
    """4:2:0 in BT.709's matrix and limited range, tagged as such: what browsers all play."""
    first, frames = _peek(frames)
    # 4:2:0 needs even sides. Repeating the last line keeps every pixel sharp.
    padding = ((0, first.shape[0] % 2), (0, first.shape[1] % 2), (0, 0))
    muxing = {"movflags": "+faststart"} if container == "mp4" else {}
    try:
        with av.open(str(path), "w", container, options={"fflags": "+bitexact", **muxing}) as file:
            stream = file.add_stream(codec, Fraction(fps).limit_denominator(1001), options)
            assert isinstance(stream, av.VideoStream)
            stream.height, stream.width = (side + side % 2 for side in first.shape[:2])
            stream.pix_fmt, stream.thread_type = "yuv420p", "AUTO"
            context = stream.codec_context
            context.colorspace, context.color_range = Colorspace.ITU709, ColorRange.MPEG
            context.color_primaries, context.color_trc = ColorPrimaries.BT709, ColorTrc.IEC61966_2_1
            converter = av.video.reformatter.VideoReformatter()
            for number, rgb in enumerate(frames):
                even = np.pad(rgb, padding, mode="edge") if np.any(padding) else rgb
                frame = converter.reformat(
                    av.VideoFrame.from_numpy_buffer(np.ascontiguousarray(even), format="rgb24"),
                    format="yuv420p",
                    dst_colorspace=Colorspace.ITU709,
                    dst_color_range=ColorRange.MPEG,
                    interpolation=Interpolation.AREA,
                )
                frame.pts = number
                file.mux(stream.encode(frame))
            file.mux(stream.encode())
    except av.FFmpegError as error:
        if isinstance(error, OSError):
            raise
        raise LcdemuError(
            f"Cannot encode {first.shape[1]}x{first.shape[0]} video ({cause(error)}). "
            "Check the free space, or lower --scale."
        ) from error


def _write_gif(path: Path, frames: Iterable[Bytes], fps: float) -> None:
    """Each frame holds only the box that changed, with a palette of its own."""
    first, frames = _peek(frames)
    with path.open("wb") as file:
        header, _ = GifImagePlugin.getheader(Image.fromarray(first).quantize(), info={"loop": 0})
        file.writelines(header)
        shown = None
        for rgb, centiseconds in _gif_timing(frames, fps):
            changed = np.ones(rgb.shape[:2], bool) if shown is None else (rgb != shown).any(axis=2)
            shown = rgb
            rows, columns = (
                np.flatnonzero(changed.any(axis=axis)).tolist() or [0] for axis in (1, 0)
            )
            box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            # Unchanged pixels are left clear: they compress well, and cannot shimmer.
            pixels = np.where(changed[box][..., None], rgb[box], rgb[box][0, 0])
            part = Image.fromarray(pixels).quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)
            part.putpalette([*(part.getpalette() or []), *[0] * 768][:768])
            part.paste(255, Image.fromarray(~changed[box]))
            options = {"include_color_table": True, "transparency": 255, "disposal": 1}
            place = (columns[0], rows[0])
            file.writelines(
                GifImagePlugin.getdata(part, place, duration=10 * centiseconds, **options)
            )
        file.write(b";")


def _gif_timing(frames: Iterable[Bytes], fps: float) -> Iterator[tuple[Bytes, int]]:
    """Frames and their delays. Frames too short to play are dropped, and the total time kept."""
    shown: list[tuple[Bytes, int]] = []  # The last two that were kept, and when each starts.
    end = 0
    for number, rgb in enumerate(frames):
        start, end = end, round((number + 1) * 100 / fps)
        if not shown or start - shown[-1][1] >= _SHORTEST_GIF_CS:
            if len(shown) == 2:
                yield shown[0][0], shown[1][1] - shown[0][1]
            shown = [*shown[-1:], (rgb, start)]
    if len(shown) == 2 and end - shown[1][1] < _SHORTEST_GIF_CS:
        shown.pop()
    for (rgb, start), until in zip(shown, [*(s for _, s in shown[1:]), end], strict=True):
        yield rgb, max(until - start, _SHORTEST_GIF_CS)


def _peek(frames: Iterable[Bytes]) -> tuple[Bytes, Iterator[Bytes]]:
    rest = iter(frames)
    first = next(rest)
    return first, itertools.chain([first], rest)


VIDEO_WRITERS: dict[str, Callable[[Path, Iterable[Bytes], float], None]] = {
    ".mp4": partial(_write_coded, "mp4", "libx264", {"crf": "16", "preset": "fast"}),
    ".webm": partial(
        _write_coded, "webm", "libvpx-vp9", {"crf": "20", "b": "0", "speed": "5", "row-mt": "1"}
    ),
    ".gif": _write_gif,
}
