"""The pages of a TIFF file. Each is packed as a file of its own, so that OpenCV decodes it without reading the rest."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from itertools import accumulate
from typing import BinaryIO, NamedTuple

from ir_tracking.core import FrameError
from ir_tracking.core.frame import require_frame_size
from ir_tracking.imaging.compressed import TIFF_SIGNATURES

_KIND, _WIDTH, _HEIGHT, _COMPRESSION, _DESCRIPTION = 254, 256, 257, 259, 270
_PIECES = {273: 279, 324: 325}  # the tag for the places of strips or tiles, and the tag for their lengths
_DESCRIBING_PIXELS = {256, 257, 258, 259, 262, 266, 274, 277, 278, 284, 317, 320, 322, 323, 338, 339, 347, 530}
_BYTE, _TEXT, _SHORT, _LONG, _UNDEFINED, _LONG_8 = 1, 2, 3, 4, 7, 16
_LAYOUTS = {_BYTE: "B", _TEXT: "B", _SHORT: "H", _LONG: "I", _UNDEFINED: "B", _LONG_8: "Q"}
_IS_PREVIEW_OR_MASK = 0b101
_MOST_TAGS, _MOST_VALUES, _MOST_DESCRIPTION_BYTES = 1024, 2**18, 2**16
_MOST_BYTES_A_PIXEL = 48  # four channels of 64 bits, which compression may have made longer


class _Tag(NamedTuple):
    kind: int
    items: int
    field: bytes  # the values if they fit, or else their place


class Page:
    def __init__(self, file: BinaryIO, order: str, tags: dict[int, _Tag]) -> None:
        self._file, self._order, self._tags = file, order, tags
        self.size = self._first(_WIDTH), self._first(_HEIGHT)
        self.is_frame = not self._first(_KIND) & _IS_PREVIEW_OR_MASK

    @property
    def description(self) -> str:
        tag = self._tags.get(_DESCRIPTION)
        return self._bytes(tag._replace(items=min(tag.items, _MOST_DESCRIPTION_BYTES))).decode("latin-1") if tag else ""

    def plain_extent(self) -> tuple[int, int] | None:
        """The place and the length of its pixels, unless they are compressed."""
        places, lengths = self._pieces()[1:]
        length = sum(lengths)
        return (places[0], length) if self._first(_COMPRESSION) <= 1 and length else None

    def as_file(self, shift: int = 0) -> bytes:
        """With the pixels that lie `shift` bytes after its own."""
        require_frame_size(*self.size)
        code, places, lengths = self._pieces()
        if sum(lengths) > _MOST_BYTES_A_PIXEL * (self.size[0] + 512) * (self.size[1] + 512):
            raise FrameError("it claims more bytes than its pixels could take")
        parts = [_exactly(self._file, place + shift, length) for place, length in zip(places, lengths, strict=True)]
        starts, end = [*accumulate(lengths, initial=8)], 8 + sum(lengths)
        values = {key: (tag.kind, self._values(key)) for key, tag in self._tags.items() if key in _DESCRIBING_PIXELS}
        values |= {code: (_LONG, tuple(starts[:-1])), _PIECES[code]: (_LONG, lengths)}
        entries = []
        for key, (kind, numbers) in sorted(values.items()):
            kind = _LONG if kind == _LONG_8 else kind
            data = struct.pack(f"{self._order}{len(numbers)}{_LAYOUTS[kind]}", *(number % 2**32 for number in numbers))
            if len(data) > 4:
                parts.append(data)
                data, end = struct.pack(f"{self._order}I", end), end + len(data)
            entries.append(struct.pack(f"{self._order}HHI4s", key, kind, len(numbers), data))
        header = TIFF_SIGNATURES[self._order == ">"] + struct.pack(f"{self._order}I", end)
        return b"".join([header, *parts, struct.pack(f"{self._order}H", len(entries)), *entries, bytes(4)])

    def _pieces(self) -> tuple[int, tuple[int, ...], tuple[int, ...]]:
        for code, lengths_code in _PIECES.items():
            places, lengths = self._values(code), self._values(lengths_code)
            if places and len(places) == len(lengths):
                return code, places, lengths
        raise FrameError("it does not say where its pixels are")

    def _first(self, code: int) -> int:
        return next(iter(self._values(code)), 0)

    def _values(self, code: int) -> tuple[int, ...]:
        if not (tag := self._tags.get(code)):
            return ()
        return struct.unpack(f"{self._order}{tag.items}{_LAYOUTS[tag.kind]}", self._bytes(tag))

    def _bytes(self, tag: _Tag) -> bytes:
        if tag.items > _MOST_VALUES:
            raise FrameError(f"one of its tags claims {tag.items} values")
        length = tag.items * struct.calcsize(f"={_LAYOUTS[tag.kind]}")
        if length <= len(tag.field):
            return tag.field[:length]
        return _exactly(self._file, int.from_bytes(tag.field, "little" if self._order == "<" else "big"), length)


def read_pages(file: BinaryIO) -> Iterator[Page]:
    """Raises FrameError where their chain is broken."""
    header = _exactly(file, 0, 8)
    order, is_big = "<" if header.startswith(b"I") else ">", b"+" in header[2:4]
    count, entry, link = (
        struct.Struct(order + layout) for layout in (("Q", "HHQ8s", "Q") if is_big else ("H", "HHI4s", "I"))
    )
    first = place = link.unpack(_exactly(file, link.size, link.size))[0]
    turns: set[int] = set()  # where the chain has led backwards, which a circle must do twice
    while place:
        (tags,) = count.unpack(_exactly(file, place, count.size))
        if not 0 < tags <= _MOST_TAGS:
            raise FrameError("a page's list of tags is damaged")
        data = _exactly(file, place + count.size, tags * entry.size + link.size)
        entries = entry.iter_unpack(data[: -link.size])
        yield Page(
            file, order, {code: _Tag(kind, items, field) for code, kind, items, field in entries if kind in _LAYOUTS}
        )
        last, (place,) = place, link.unpack(data[-link.size :])
        if place in turns or place == first:
            raise FrameError("its pages lead in a circle")
        if place <= last:
            turns.add(place)


def _exactly(file: BinaryIO, place: int, length: int) -> bytes:
    if place + length > file.seek(0, 2):
        raise FrameError("it is cut short")
    file.seek(place)
    return file.read(length)
