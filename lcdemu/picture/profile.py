"""Embedded ICC profiles."""

import functools
import io

import numpy as np
from PIL import Image, ImageCms

from lcdemu.base.errors import cause


@functools.lru_cache(maxsize=8)
def transform_for(profile: bytes, mode: str) -> ImageCms.ImageCmsTransform | None:
    """The transform to sRGB, or None if the profile is sRGB already. ValueError if it is bad."""
    try:
        transform = ImageCms.buildTransform(
            ImageCms.getOpenProfile(io.BytesIO(profile)),
            ImageCms.createProfile("sRGB"),
            mode,
            "RGB",
            ImageCms.Intent.RELATIVE_COLORIMETRIC,
            ImageCms.Flags.BLACKPOINTCOMPENSATION | ImageCms.Flags.NOCACHE,
        )
    except (ImageCms.PyCMSError, OSError) as error:
        raise ValueError(cause(error)) from error
    if mode == "CMYK":
        return transform
    # Names say little ("sRGB" may be linear), so try the transform on a cube of colours.
    cube = np.indices((6, 6, 6)).reshape(3, 6, -1).transpose(1, 2, 0) * 51
    probe = Image.fromarray(cube.astype(np.uint8)).convert(mode)
    change = np.subtract(transform.apply(probe), probe.convert("RGB"), dtype=int)
    return transform if np.abs(change).max() > 1 else None
