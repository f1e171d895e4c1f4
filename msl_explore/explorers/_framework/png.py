"""A fast PNG encoder for frames."""

import struct

import numpy as np
from numpy.typing import NDArray

# zlib-ng writes the same format about 3 times faster. isal is faster still, but gives one
# picture different bytes from call to call.
try:
    from zlib_ng import zlib_ng as zlib

    _LEVEL = 2  # its level 1 makes frames half as large again
except ImportError:  # it comes with the lab extra, on the machines that it is built for
    import zlib  # type: ignore[no-redef]

    _LEVEL = 1


def encode_png(rgba: NDArray[np.uint8]) -> bytes:
    """Pillow tries five filters on every row. Flat charts need none, which is 3 times faster."""
    height, width, _ = rgba.shape
    rows = np.empty((height, 1 + 4 * width), np.uint8)
    rows[:, 0] = 0  # each row opens with 0: "no filter"
    rows[:, 1:] = rgba.reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, _LEVEL), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
