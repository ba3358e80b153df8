"""Writes videos and cameras' files for the tests, each frame with its own number in its pixels."""

import gzip
import struct
from fractions import Fraction

import numpy as np
import pytest

# Emissivity, distance, reflected, air and window temperatures, the window's transmission, and humidity.
SCENE = 0.9, 30.0, 283.15, 288.15, 295.15, 0.8, 0.6
PLANCK = 21106.77, 1501.0, 1.0, -7340, 0.012545  # R1, B, F, O and R2


def pyav():
    return pytest.importorskip("av", "17", reason="PyAV comes from pip only")


def numbered(number):
    """A warm square whose left edge is at x = number, on a texture."""
    image = np.random.default_rng(0).integers(30, 60, (48, 96), np.uint8)
    image[16:32, number : number + 16] = 220
    return image


def number_in(image):
    grey = image if image.ndim == 2 else image[..., 1]
    return int((grey[20:28].mean(axis=0) > 140).argmax())


def write_video(file, codec="libx264", times_ms=range(0, 2400, 40), images=None, layout=None, **options):
    av = pyav()
    clusters = {"cluster_time_limit": "350"} if file.suffix == ".mkv" else {}
    with av.open(str(file), "w", container_options=clusters) as output:
        output.metadata["title"] = "a test"
        usual = {"g": "10", "bf": "2", "sc_threshold": "1000000000" if "mpeg" in codec else "0"}
        options = (usual if codec in ("libx264", "mpeg4", "mpeg2video") else {}) | options
        stream = output.add_stream(codec, 25, options)
        tick = Fraction(1, 25) if all(time % 40 == 0 for time in times_ms) else Fraction(1, 1000)
        stream.codec_context.time_base, stream.codec_context.thread_count = tick, 1
        stream.codec_context.pix_fmt = layout or ("yuvj420p" if codec == "mjpeg" else "yuv420p")
        for number, time in enumerate(times_ms):
            frame = images[number] if images else av.VideoFrame.from_ndarray(numbered(number), "gray")
            if not number:
                stream.codec_context.width, stream.codec_context.height = frame.width, frame.height
            frame.pts, frame.time_base = round(Fraction(time, 1000) / tick), tick
            output.mux(stream.encode(frame))
        output.mux(stream.encode())
    return file


def packet_places(file):
    with pyav().open(str(file)) as video:
        return [packet.pos for packet in video.demux() if packet.size]


def zero(file, start, end):
    content = bytearray(file.read_bytes())
    content[start:end] = bytes(end - start)
    file.write_bytes(content)


def flir_frame(counts, clock_ms=0, order="<", scene=SCENE, planck=PLANCK, hottest=423.15, padding=0, data=None):
    camera = bytearray(0x470)
    struct.pack_into(f"{order}H30x6f4xf", camera, 0, 2, *scene)
    struct.pack_into(
        f"{order}3f12x5f12xf", camera, 0x58, *planck[:3], 0.006569, 0.01262, -0.002276, -0.00667, 1.9, hottest
    )
    struct.pack_into(f"{order}if", camera, 0x308, *planck[3:])
    struct.pack_into(f"{order}II", camera, 0x384, *divmod(1_500_000_000_000 + clock_ms, 1000))
    struct.pack_into(f"{order}H", camera, 0x464, 25)
    picture = struct.pack(f"{order}3H26x", 2, *counts.shape[::-1]) + (data or counts.astype(f"{order}u2").tobytes())
    start = 128 + padding
    entries = (0x20, 1, start, len(camera)), (1, 1 if order == ">" else 2, start + len(camera), len(picture))
    header = struct.pack(f"{order}4s16xIII32x", b"FFF\0", 100, 64, 2)
    directory = b"".join(struct.pack(f"{order}HH8xII12x", *entry) for entry in entries)
    return header + directory + bytes(padding) + camera + picture


def cptv_content(frames, clocks_ms, bits=16, backgrounds=0, size=None, version=2):
    """Before gzip."""

    def section(kind, **fields):
        return (
            kind
            + bytes([len(fields)])
            + b"".join(bytes([4, ord(code)]) + struct.pack("<I", value) for code, value in fields.items())
        )

    width, height = size or frames[0].shape[::-1]
    content, last = b"CPTV" + bytes([version]) + section(b"H", X=width, Y=height, C=1, z=7), 0
    for number, (frame, clock_ms) in enumerate(zip(frames, clocks_ms, strict=True)):
        change, last = frame.astype(int) - last, frame.astype(int)
        change[1::2] = change[1::2, ::-1]
        digits = (np.diff(change.ravel())[:, None] >> np.arange(bits)[::-1]) & 1
        data = struct.pack("<i", change[0, 0]) + np.packbits(digits).tobytes()
        content += section(b"F", w=bits, f=len(data), t=clock_ms, g=number < backgrounds) + data
    return content


def write_cptv(file, *arguments, **options):
    file.write_bytes(gzip.compress(cptv_content(*arguments, **options)))
    return file


def mutations(content, rng, count, reach=None):
    """Copies with a few bytes changed, some of them cut short. Headers are hit more often within `reach`."""
    for _ in range(count):
        changed = bytearray(content[: rng.integers(1, len(content))] if rng.random() < 0.3 else content)
        for _ in range(rng.integers(1, 6)):
            place = rng.integers(min(len(changed), reach if reach and rng.random() < 0.7 else len(changed)))
            changed[place] = rng.choice([0, 1, 127, 255, rng.integers(256)])
        yield bytes(changed)
