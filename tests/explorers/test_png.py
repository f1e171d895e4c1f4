"""The frame encoder, read back by Pillow."""

import io
import runpy
import sys

import numpy as np
import pytest
from PIL import Image

from msl_explore.explorers._framework import png as _png


@pytest.mark.parametrize("without_zlib_ng", [False, True])
def test_every_pixel_survives(without_zlib_ng, monkeypatch):
    if without_zlib_ng:
        monkeypatch.setitem(sys.modules, "zlib_ng", None)
    encode_png = runpy.run_path(_png.__file__)["encode_png"]
    pixels = np.random.default_rng(1).integers(256, size=(37, 53, 4), dtype=np.uint8)
    png = encode_png(pixels)
    Image.open(io.BytesIO(png)).verify()  # the checksums
    assert np.array_equal(Image.open(io.BytesIO(png)), pixels)
