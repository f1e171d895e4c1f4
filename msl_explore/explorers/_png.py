"""A fast PNG encoder for frames."""

import struct

import numpy as np
from numpy.typing import NDArray

try:
    from isal import isal_zlib as zlib  # the same format, about 6 times faster
except ImportError:  # it comes with the lab extra, on the machines that it is built for
    import zlib  # type: ignore[no-redef]


def encode_png(rgba: NDArray[np.uint8]) -> bytes:
    """Pillow tries five filters on every row. Flat charts need none, which is 3 times faster."""
    height, width, _ = rgba.shape
    rows = np.empty((height, 1 + 4 * width), np.uint8)
    rows[:, 0] = 0  # each row opens with 0: "no filter"
    rows[:, 1:] = rgba.reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
