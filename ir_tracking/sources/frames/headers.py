"""What a JPEG or a TIFF says of itself in EXIF and XMP, read without its pixels."""

from __future__ import annotations

import html
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any, NamedTuple

from ir_tracking.core.optional import needing
from ir_tracking.imaging.compressed import TIFF_SIGNATURES

JPEG_START = b"\xff\xd8"
_APP1, _SCAN = 0xE1, 0xDA
_MAX_SEGMENTS = 4096
_EXIF_PREFIX, _XMP_PREFIX = b"Exif\0\0", b"http://ns.adobe.com/xap/1.0/\0"
_EXIF_DIRECTORY, _GPS_DIRECTORY = 0x8769, 0x8825
# Cameras write XMP that no XML parser takes, with undeclared prefixes and bare ampersands.
_TAG = re.compile(r"<(/?)([\w.:-]{1,128})([^<>]{0,65536})>([^<]*)")
_ATTRIBUTE = re.compile(r"""\s([\w.:-]{1,128})\s*=\s*["']([^"']*)["']""")
_SYNTAX = ("rdf:", "x:")  # the prefixes of elements that are no properties
_MAX_XMP_BYTES, _MAX_DEPTH = 2**18, 16


class Headers(NamedTuple):
    exif: Mapping[str, Any]  # by the standard's names, those of GPS among them
    xmp: Mapping[str, str]  # by prefix and name in lower case, such as drone-dji:gpslatitude; / leads into a structure


def read_headers(file: Path) -> Headers:
    """What is damaged, unreadable or of another format has none."""
    try:
        if not file.is_file():
            return Headers({}, {})
        with file.open("rb") as stream:
            if stream.read(4) in TIFF_SIGNATURES:
                exif = _parse_exif(stream)
                return Headers(exif, _parse_xmp(exif.get("XMLPacket", b"")))
            segments = list(jpeg_segments(stream, _APP1))
    except OSError:
        return Headers({}, {})
    tiff, packet = (
        next((each[len(prefix) :] for each in segments if each.startswith(prefix)), b"")
        for prefix in (_EXIF_PREFIX, _XMP_PREFIX)
    )
    return Headers(_parse_exif(io.BytesIO(tiff)) if tiff else {}, _parse_xmp(packet))


def jpeg_segments(stream: IO[bytes], marker: int) -> Iterator[bytes]:
    """The contents of those with this marker. Pillow would read all the others too, which are most of the file."""
    stream.seek(0)
    if stream.read(2) != JPEG_START:
        return
    for _ in range(_MAX_SEGMENTS):
        head = stream.read(4)
        length = int.from_bytes(head[2:], "big") - 2
        if len(head) < 4 or head[0] != 0xFF or head[1] == _SCAN:
            return
        if head[1] == 0xFF:  # padding
            stream.seek(-3, io.SEEK_CUR)
        elif length < 0:
            return
        elif head[1] == marker:
            yield stream.read(length)
        else:
            stream.seek(length, io.SEEK_CUR)


def _parse_exif(tiff: IO[bytes]) -> dict[str, Any]:
    with needing("pillow", "reading a picture's EXIF"):
        from PIL import ExifTags, Image
    tags: dict[str, Any] = {}
    tiff.seek(0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of tags that are cut short, which it leaves out
        try:
            (exif := Image.Exif()).load_from_fp(tiff)
            for directory in (None, _GPS_DIRECTORY, _EXIF_DIRECTORY):
                names = ExifTags.GPSTAGS if directory == _GPS_DIRECTORY else ExifTags.TAGS
                values = exif.get_ifd(directory) if directory else exif
                tags |= {names[tag]: values[tag] for tag in values if tag in names}
        except Exception:  # Pillow answers damage with errors of many kinds
            return tags
    return tags


def _parse_xmp(packet: object) -> dict[str, str]:
    """A property may be an attribute or an element."""
    text = packet[:_MAX_XMP_BYTES].decode("utf-8", "replace") if isinstance(packet, bytes) else str(packet)
    properties, parents = dict[str, str](), list[str]()
    for is_end, name, attributes, content in _TAG.findall(text):
        if is_end:
            parents = parents[:-1] if parents[-1:] == [name] else parents
            continue
        path = parents if name.startswith(_SYNTAX) else [*parents[:_MAX_DEPTH], name]
        properties |= {"/".join([*path, key]): value for key, value in _ATTRIBUTE.findall(attributes)}
        if not attributes.endswith("/"):
            properties["/".join(parents := path)] = content
    return {name.lower(): html.unescape(value).strip() for name, value in properties.items() if value.strip()}
