import array
import struct
import zlib
from contextlib import suppress

import cv2
import numpy as np
import pytest

from ir_tracking.core import FrameError
from ir_tracking.imaging.compressed import decode_compressed

GREY = np.add.outer(np.arange(24), np.arange(40)).astype(np.uint8) * 3
DEEP = GREY.astype(np.uint16) * 300 + 1
COLOUR = np.dstack([GREY, GREY // 2, 255 - GREY])
SUFFIXES = [".png", ".jpg", ".tiff", ".bmp"]


def encoded(suffix, pixels=GREY, *options):
    return cv2.imencode(suffix, pixels, options)[1].tobytes()


def png_chunk(name, body):
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


@pytest.mark.parametrize(
    ("suffix", "pixels"),
    [(".png", DEEP), (".png", COLOUR), (".tiff", DEEP), (".tiff", DEEP.astype(np.float32) / 7), (".bmp", COLOUR)],
)
@pytest.mark.parametrize("holder", [bytes, lambda data: array.array("B", data), lambda data: np.frombuffer(data, "u1")])
def test_lossless_formats_keep_every_bit(suffix, pixels, holder):
    image = decode_compressed(holder(encoded(suffix, pixels)))
    assert image.dtype == pixels.dtype
    assert np.array_equal(image, pixels)


@pytest.mark.parametrize("options", [(), (cv2.IMWRITE_JPEG_PROGRESSIVE, 1), (cv2.IMWRITE_JPEG_RST_INTERVAL, 1)])
def test_a_jpeg_may_be_padded_as_cameras_pad_them(options):
    assert np.abs(decode_compressed(encoded(".jpg", GREY, *options) + bytes(99)) - GREY.astype(int)).max() < 4


def test_alpha_is_dropped_and_the_depth_transports_header_passed_over():
    assert np.array_equal(decode_compressed(encoded(".png", np.dstack([COLOUR, GREY]))), COLOUR)
    assert np.array_equal(decode_compressed(bytes(12) + encoded(".png", DEEP)), DEEP)


def test_a_bad_colour_profile_draws_no_complaint(capfd):
    data = encoded(".png")
    assert np.array_equal(decode_compressed(data[:33] + png_chunk(b"iCCP", b"x\0\0") + data[33:]), GREY)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(("data", "cause"), [(b"", "is empty"), (b"GIF89a", "no JPEG, PNG, TIFF or BMP.*47 49 46")])
def test_what_is_no_picture_is_named(data, cause):
    with pytest.raises(FrameError, match=cause):
        decode_compressed(data)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_picture_cut_anywhere_is_refused(suffix, capfd):
    data = encoded(suffix)
    for length in range(8, len(data) - 20, 7):
        with pytest.raises(FrameError, match="cut short"):
            decode_compressed(data[:length])
    assert suffix in (".tiff", ".bmp") or capfd.readouterr().err == ""  # OpenCV's own log is the executables' to mute


def test_a_thumbnails_end_is_not_taken_for_the_pictures():
    data = encoded(".jpg")
    with_thumbnail = data[:2] + b"\xff\xe2" + struct.pack(">H", len(data) + 2) + data + data[2:]
    assert decode_compressed(with_thumbnail).shape == GREY.shape
    with pytest.raises(FrameError, match="cut short"):
        decode_compressed(with_thumbnail[:-30])


def test_a_tiny_file_that_claims_a_huge_picture_is_refused():
    png, jpeg, bmp = encoded(".png"), encoded(".jpg"), encoded(".bmp")
    size_place = jpeg.index(b"\xff\xc0") + 5
    claims = [
        png[:8] + png_chunk(b"IHDR", struct.pack(">II", 30000, 20000) + png[24:29]) + png[33:],
        jpeg[:size_place] + struct.pack(">HH", 20000, 30000) + jpeg[size_place + 4 :],
        bmp[:18] + struct.pack("<ii", 30000, -20000) + bmp[26:],
        b"MM\0*" + struct.pack(">IH HHIHxx HHII", 8, 2, 256, 3, 1, 30000, 257, 4, 1, 20000),
        b"II+\0" + struct.pack("<HHQQ HHQQ HHQQ", 8, 0, 16, 2, 256, 16, 1, 30000, 257, 16, 1, 20000),
    ]
    for data in claims:
        with pytest.raises(FrameError, match="30000 x 20000"):
            decode_compressed(data)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_damage_gives_a_picture_or_a_frame_error(suffix):
    rng, data, decoded = np.random.default_rng(0), np.frombuffer(encoded(suffix), np.uint8), []
    for _ in range(200):
        damaged = data.copy()
        damaged[rng.integers(0, len(data), 3)] = rng.integers(0, 256, 3)
        with suppress(FrameError):
            decoded.append(decode_compressed(damaged))
    assert len(decoded) < 200
    assert all(max(image.shape) <= 8192 for image in decoded)
