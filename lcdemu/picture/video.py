"""Video files to samples, streamed."""

from collections.abc import Iterator
from pathlib import Path

import av
import numpy as np

from lcdemu.base.errors import LcdemuError, cause
from lcdemu.picture.source import DEFAULT_FRAME_S, Samples, check_frames, check_pixels


def read_video(path: Path) -> Iterator[Samples]:
    """Each frame lasts until the next begins, so a variable frame rate is kept."""
    try:
        # Given an open file, FFmpeg cannot take the name for a protocol or a pattern.
        with (
            path.open("rb") as file,
            av.open(file, "r", options={"protocol_whitelist": ""}) as clip,
        ):
            if not clip.streams.video:
                raise LcdemuError(f"{path} has no video track. Choose a file with pictures.")
            stream = clip.streams.video[0]
            check_pixels(path, stream.width, stream.height)
            check_frames(path, stream.frames)
            seconds = 1 / float(stream.guessed_rate) if stream.guessed_rate else DEFAULT_FRAME_S
            shown = None
            for count, frame in enumerate(clip.decode(stream), start=1):
                check_frames(path, count)
                if shown is not None:
                    if frame.pts is not None and shown.pts is not None and frame.pts > shown.pts:
                        seconds = float((frame.pts - shown.pts) * (stream.time_base or 1))
                    yield _samples(shown, seconds)
                shown = frame
            if shown is None:
                raise LcdemuError(f"{path} has no frames. Save or copy it again.")
            yield _samples(shown, seconds)
    except (av.FFmpegError, OSError) as error:
        raise LcdemuError(
            f"{path} is damaged or not a video ({cause(error)}). Save or copy it again."
        ) from error


def _samples(frame: av.VideoFrame, seconds: float) -> Samples:
    exact = av.video.reformatter.Interpolation
    flags = exact.BILINEAR | exact.ACCURATE_RND | exact.FULL_CHR_H_INT
    rgb = frame.to_ndarray(format="rgb24", interpolation=flags).astype(np.uint8, copy=False)
    return Samples(np.rot90(rgb, round(frame.rotation / 90)), 255, seconds=seconds)
