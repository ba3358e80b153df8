from contextlib import suppress
from types import SimpleNamespace

import numpy as np
import pytest

from ir_tracking.core import Frame, FrameError
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.imaging.buffers import decode_raw, encoding_of
from support import pick, seeds

GREY = np.arange(12).reshape(3, 4) * 10
BGR = np.dstack([GREY, GREY + 1, GREY + 2])
CHROMA = np.full_like(GREY, 128)


def buffer(pixels, encoding, padding=0, **changes):
    rows = [row.tobytes() + b"\xff" * padding for row in pixels]
    fields = {"height": 3, "width": 4, "encoding": encoding, "step": len(rows[0]), "data": b"".join(rows)}
    return SimpleNamespace(**{**fields, "is_bigendian": pixels.dtype.byteorder == ">", **changes})


@pytest.mark.parametrize("padding", [0, 3])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("encoding", "dtype", "sent", "meant"),
    [
        ("mono8", "u1", GREY, GREY),
        ("mono16", "u2", GREY * 500, GREY * 500),
        ("16UC1", "u2", GREY * 500, GREY * 500),
        ("16SC1", "i2", -GREY * 200, -GREY * 200),
        ("32FC1", "f4", GREY / 4, GREY / 4),
        ("bgr8", "u1", BGR, BGR),
        ("rgb8", "u1", BGR[..., ::-1], BGR),
        ("bgra8", "u1", np.dstack([BGR, CHROMA]), BGR),
        ("rgba8", "u1", np.dstack([BGR[..., ::-1], CHROMA]), BGR),
        ("yuv422", "u1", np.dstack([CHROMA, GREY]), GREY),
        ("yuv422_yuy2", "u1", np.dstack([GREY, CHROMA]), GREY),
    ],
)
def test_decodes(encoding, dtype, sent, meant, order, padding):
    np.testing.assert_array_equal(decode_raw(buffer(sent.astype(order + dtype), encoding, padding)), meant)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"data": b"short"}, "data holds 5 bytes"),
        ({"step": 4}, "step is 4 bytes"),
        ({"width": 0}, "0 x 3"),
        ({"height": 2**31}, "8192"),
    ],
)
def test_a_broken_buffer_is_named(changes, cause):
    with pytest.raises(FrameError, match=cause):
        decode_raw(buffer(GREY.astype("u2"), "mono16", **changes))


def test_an_unknown_encoding_lists_the_known():
    with pytest.raises(FrameError, match=r"'h264' is unknown.*mono16"):
        decode_raw(buffer(GREY, "h264"))


def test_each_depth_has_an_encoding():
    images = GREY.astype("u1"), GREY.astype("u2"), GREY.astype("f4"), BGR.astype("u1"), BGR.astype("u2")
    assert [encoding_of(image) for image in images] == ["mono8", "mono16", "32FC1", "bgr8", "bgr16"]


def test_any_buffer_is_a_frame_or_is_refused_with_its_cause():
    decoded = 0
    for rng in seeds(400):
        encoding, bytes_a_pixel = pick(
            rng, [("mono8", 1), ("16SC1", 2), ("yuyv", 2), ("rgb8", 3), ("32FC1", 4), ("é\0", 1)]
        )
        width, height = (pick(rng, [0, 1, 2, 7, 16, 16, 2**32 - 1]) for _ in range(2))
        step = max(width * bytes_a_pixel + pick(rng, [0, 0, 1, -1]), 0)
        data = rng.bytes(max(min(step * height, 2000) + pick(rng, [0, 0, 0, 1, -1]), 0))
        image = SimpleNamespace(
            width=width, height=height, step=step, encoding=encoding, data=data, is_bigendian=rng.integers(256)
        )
        with suppress(FrameError):
            frame = Frame(decode_raw(image), PaletteWatch())
            assert frame.size == (width, height)
            assert np.isfinite(frame.pixels).all()
            decoded += 1
    assert decoded > 40
