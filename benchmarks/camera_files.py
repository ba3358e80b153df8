"""Writes FLIR's and Cacophony's formats, for the benchmarks and the tests."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ir_tracking.core import Array

# Emissivity, distance, reflected, air and window temperatures, the window's transmission, and humidity.
SCENE = 0.9, 30.0, 283.15, 288.15, 295.15, 0.8, 0.6
PLANCK = 21106.77, 1501.0, 1.0, -7340, 0.012545  # R1, B, F, O and R2
_AIR = 0.006569, 0.01262, -0.002276, -0.00667, 1.9


def flir_frame(
    counts: Array,
    clock_ms: int = 0,
    order: str = "<",
    scene: Sequence[float] = SCENE,
    planck: Sequence[float] = PLANCK,
    hottest: float = 423.15,
    padding: int = 0,
    data: bytes | None = None,
) -> bytes:
    """The pixels come last. `data` takes their place, as when they are compressed."""
    camera = bytearray(0x470)
    struct.pack_into(f"{order}H30x6f4xf", camera, 0, 2, *scene)
    struct.pack_into(f"{order}3f12x5f12xf", camera, 0x58, *planck[:3], *_AIR, hottest)
    struct.pack_into(f"{order}if", camera, 0x308, *planck[3:])
    struct.pack_into(f"{order}II", camera, 0x384, *divmod(1_500_000_000_000 + clock_ms, 1000))
    struct.pack_into(f"{order}H", camera, 0x464, 25)
    picture = struct.pack(f"{order}3H26x", 2, *counts.shape[::-1]) + (data or counts.astype(f"{order}u2").tobytes())
    start = 128 + padding
    entries = (0x20, 1, start, len(camera)), (1, 1 if order == ">" else 2, start + len(camera), len(picture))
    header = struct.pack(f"{order}4s16xIII32x", b"FFF\0", 100, 64, 2)
    directory = b"".join(struct.pack(f"{order}HH8xII12x", *entry) for entry in entries)
    return header + directory + bytes(padding) + camera + picture


def cptv_parts(
    size: tuple[int, int], frames: Iterable[tuple[Array, int]], bits: int = 16, backgrounds: int = 0, version: int = 2
) -> Iterator[bytes]:
    """Before gzip. Each frame comes with its time in milliseconds."""
    yield b"CPTV" + bytes([version]) + _section(b"H", X=size[0], Y=size[1], C=1, z=7)
    last = np.zeros((1, 1), int)
    for number, (frame, clock_ms) in enumerate(frames):
        change, last = frame - last, frame.astype(int)
        change[1::2] = change[1::2, ::-1]
        digits = (np.diff(change.ravel())[:, None] >> np.arange(bits)[::-1]) & 1
        data = struct.pack("<i", change[0, 0]) + np.packbits(digits).tobytes()
        yield _section(b"F", w=bits, f=len(data), t=clock_ms, g=number < backgrounds) + data


def _section(kind: bytes, **fields: int) -> bytes:
    return kind + bytes([len(fields)]) + b"".join(struct.pack("<BBI", 4, ord(code), fields[code]) for code in fields)
