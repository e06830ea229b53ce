"""Reads a picture file as 8-bit grey, whatever it was saved as."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

MAX_PICTURE, MAX_PIXELS = 200_000_000, 80_000_000
TOO_LARGE = "it is too large: a picture may be at most 200 MB and 80 million pixels"


class NotAPicture(OSError):
    """The file is there, but in no picture format. It may be a video."""


def read_grey(path: Path) -> np.ndarray:
    """Raises OSError with a message that names the file."""
    try:
        with Image.open(path) as opened:  # which reads only the header
            if path.stat().st_size > MAX_PICTURE or opened.width * opened.height > MAX_PIXELS:
                raise ValueError(TOO_LARGE)
            image = ImageOps.exif_transpose(opened)  # phones store a picture on its side
            if image.mode.startswith(("I", "F")):  # 10, 12 or 16 bits
                values = np.nan_to_num(np.asarray(image, np.float32), posinf=0).clip(0)
                return (values * (255 / (values.max() or 1))).astype(np.uint8)
            if image.has_transparency_data:
                paper = Image.new("RGBA", image.size, "white")
                image = Image.alpha_composite(paper, image.convert("RGBA"))
            return np.array(image.convert("L"))
    except UnidentifiedImageError:
        raise NotAPicture(f"{path} is not a picture") from None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise OSError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
