"""The laboratory's logo, as a small PNG that holds nothing but the picture."""

from __future__ import annotations

import io
import warnings

from PIL import Image, ImageOps

from uncbudget import limits
from uncbudget.errors import error
from uncbudget.reading.files import Reader, beside
from uncbudget.reading.text import Text
from uncbudget.tasks.certificate.content import Logo

_MOST_PIXELS = 1200  # along a side: 600 to the inch where it is 5 cm wide


def read_logo(name: Text, reader: Reader) -> Logo:
    data = reader.read(beside(name.place.file, name), limits.TABLE_BYTES, name.place)
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            upright = ImageOps.exif_transpose(Image.open(io.BytesIO(data), formats=("PNG", "JPEG")))
            picture = upright.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Warning, Image.DecompressionBombError):
        hint = "save it as PNG or JPEG, at most a few thousand pixels wide"
        raise error(f"{name} cannot be read as a picture", name.place, hint) from None
    picture.thumbnail((_MOST_PIXELS, _MOST_PIXELS))
    picture.info.clear()
    saved = io.BytesIO()
    picture.save(saved, "PNG")
    return Logo(saved.getvalue(), *picture.size)
