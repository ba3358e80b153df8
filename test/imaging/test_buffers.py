from contextlib import suppress
from types import SimpleNamespace

import cv2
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


def planar(bgr, encoding, padding, is_step_a_share):
    y, v, u = cv2.split(cv2.cvtColor(bgr, cv2.COLOR_BGR2YCrCb).astype(float))
    y, u, v = (plane.round().astype(np.uint8) for plane in (16 + y * 219 / 255, 16 + u * 0.875, 16 + v * 0.875))
    side, (height, width) = 1 if encoding == "nv24" else 2, y.shape
    pairs = np.dstack([v, u] if encoding == "nv21" else [u, v])[::side, ::side].reshape(height // side, -1)
    data = b"".join(
        np.pad(plane, ((0, 0), (0, pad))).tobytes() for plane, pad in ((y, padding), (pairs, 2 * padding // side))
    )
    step = len(data) // height if is_step_a_share else width + padding
    return SimpleNamespace(height=height, width=width, encoding=encoding, step=step, data=data, is_bigendian=0), y


@pytest.mark.parametrize("encoding", ["nv12", "nv21", "nv24"])
@pytest.mark.parametrize(("padding", "is_step_a_share"), [(0, False), (16, False), (0, True), (16, True)])
def test_planar_yuv_gives_its_brightness_or_its_colours(encoding, padding, is_step_a_share):
    levels = np.kron(np.random.default_rng(0).integers(0, 256, (15, 20)), np.ones((2, 2))).astype(np.uint8)
    image, brightness = planar(np.dstack([levels] * 3), encoding, padding, is_step_a_share)
    np.testing.assert_array_equal(decode_raw(image), brightness)
    jet = cv2.applyColorMap(levels, cv2.COLORMAP_JET)
    image, _ = planar(jet, encoding, padding, is_step_a_share)
    np.testing.assert_allclose(decode_raw(image), jet, atol=3)
    image.data = image.data[: 30 * 40]
    with pytest.raises(FrameError, match="data holds 1200 bytes"):
        decode_raw(image)


@pytest.mark.parametrize("encoding", ["yuv422_yuy2", "yuyv", "yuv422", "mono16"])
def test_a_double_frame_gives_its_counts_and_an_upright_picture_stays_whole(encoding):
    rng = np.random.default_rng(0)
    counts, picture = rng.integers(64 * 280, 64 * 310, (192, 256)), 0x8000 + rng.integers(16, 235, (192, 256))

    def decoded(*halves):
        return decode_raw(buffer(np.vstack(halves).astype("<u2"), encoding, 6, width=256, height=384))

    np.testing.assert_array_equal(decoded(picture, counts), counts)
    assert decoded(picture, picture).shape[:2] == (384, 256)
    if encoding == "mono16":
        assert decoded(counts, counts).shape == (384, 256)
    else:
        blue_and_green = picture - 0x8000 + np.tile([0xC000, 0x4000], 128)
        assert decoded(blue_and_green, blue_and_green).shape[:2] == (384, 256)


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
            rng,
            [("mono8", 1), ("16SC1", 2), ("yuyv", 2), ("rgb8", 3), ("32FC1", 4), ("nv12", 1), ("nv24", 3), ("é\0", 1)],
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
