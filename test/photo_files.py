"""Writes drones' photographs for the tests."""

import io

import cv2
import numpy as np
from PIL import Image

DJI = {
    "drone-dji:GpsLatitude": "+47.5",
    "drone-dji:GpsLongitude": "-12.25",
    "drone-dji:RelativeAltitude": "+60.0",
    "drone-dji:GimbalYawDegree": "+30.0",
    "drone-dji:GimbalPitchDegree": "-90.0",
    "drone-dji:GimbalRollDegree": "+0.00",
}
GPS = {1: "S", 2: (33.0, 30.0, 0.0), 3: "E", 4: (151.0, 15.0, 0.0), 6: 120.0}


def ground(seed=0, size=(160, 128), spots=()):
    """Uneven and cool, with round warm spots."""
    rng, (rows, columns) = np.random.default_rng(seed), np.mgrid[: size[1], : size[0]]
    patches = rng.normal(80, 8, (size[1] // 8, size[0] // 8))
    picture = cv2.resize(patches, size, interpolation=cv2.INTER_CUBIC) + rng.normal(0, 1.5, rows.shape)
    for x, y in spots:
        picture += (230 - picture) * np.exp(-((((columns - x) ** 2 + (rows - y) ** 2) / 25) ** 2))
    return picture.round().astype(np.uint8)


def attributes(properties):
    return "<rdf:Description " + " ".join(f'{name}="{value}"' for name, value in properties.items()) + "/>"


def elements(properties):
    return "".join(f"\n <{name}>{value}</{name}>" for name, value in properties.items())


def write_photo(file, picture=None, xmp=None, gps=None, tags=None, exposure=None, counts=None, **options):
    """`picture` is grey or BGR. `tags` are those of EXIF's main directory."""
    picture, exif, jpeg = ground() if picture is None else picture, Image.Exif(), io.BytesIO()
    exif.update({**(tags or {}), **({0x8825: gps} if gps else {}), **({0x8769: exposure} if exposure else {})})
    Image.fromarray(picture[..., ::-1] if picture.ndim == 3 else picture).save(
        jpeg, "JPEG", exif=exif, quality=92, **options
    )
    packet = f"<x:xmpmeta><rdf:RDF>{attributes(DJI) if xmp is None else xmp}</rdf:RDF></x:xmpmeta>"
    raw = b"" if counts is None else counts.astype("<u2").tobytes()
    segments = [(b"\xff\xe1", b"http://ns.adobe.com/xap/1.0/\0" + packet.encode())]
    segments += [(b"\xff\xe3", raw[start : start + 65532]) for start in range(0, len(raw), 65532)]
    headers = b"".join(marker + (len(body) + 2).to_bytes(2, "big") + body for marker, body in segments)
    file.write_bytes(b"\xff\xd8" + headers + jpeg.getvalue()[2:])
    return file
