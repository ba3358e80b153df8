"""A folder with one file a frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from ir_tracking.core import Array, FrameError, SourceError
from ir_tracking.core.files import visible_entries
from ir_tracking.imaging.compressed import TIFF_SIGNATURES, decode_compressed
from ir_tracking.sources.cameras.npy import ArrayStack
from ir_tracking.sources.cameras.tiff import has_several_pages
from ir_tracking.sources.frames.names import in_order, stamps_in
from ir_tracking.sources.recording import FRAMES_FOR_RATE, DecodedFrame, Fault, Recording, usual_rate
from ir_tracking.sources.span import Span

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff")
MAX_IMAGE_BYTES = 2**30

_PREVIEWS = ("folder.jpg", "thumbnail.jpg", "thumbnail.png", "preview.jpg", "preview.png")


def list_images(folder: Path, suffixes: tuple[str, ...] = IMAGE_SUFFIXES) -> list[Path]:
    """The folder's pictures in the order of their numbers: 2.png before 10.png, and 1.125.png before 1.5.png."""
    names = ((file, file.name.lower()) for file in visible_entries(folder))
    return in_order([file for file, name in names if name.endswith(suffixes) and name not in _PREVIEWS])


class ImageFolder(Recording):
    def __init__(self, files: Sequence[Path]) -> None:
        self.files, self.length, self._stamps_ns = files, len(files), stamps_in(files)
        if self._stamps_ns:
            self.has_stamps, self.rate = True, usual_rate(self._stamps_ns[:FRAMES_FOR_RATE])
            self.last_stamp_ns = self._stamps_ns[-1]

    def decode(self, span: Span) -> Iterator[DecodedFrame | Fault]:
        for number, file in enumerate(self.files):
            stamp_ns = self._stamps_ns[number] if self._stamps_ns else 0
            if not span.starts_after(number, stamp_ns):
                try:
                    yield DecodedFrame(number, stamp_ns, self._read(file))
                except SourceError as error:
                    yield Fault(number, number, str(error))

    def _read(self, file: Path) -> Array:
        return read_image(file)


def read_image(file: Path, ignores_orientation: bool = False) -> Array:
    try:
        if not file.is_file():
            raise SourceError(f"cannot read {file}: it is no file, or a link to none")
        if file.stat().st_size > MAX_IMAGE_BYTES:
            raise SourceError(f"{file} is too large; a frame's file may have at most {MAX_IMAGE_BYTES // 2**20} MB")
        if file.suffix.lower() == ".npy":
            is_stack, image = (stack := ArrayStack(file)).length != 1, next(stack())
        else:
            image = decode_compressed(data := file.read_bytes(), ignores_orientation)
            is_stack = data.startswith(TIFF_SIGNATURES) and has_several_pages(file)
        if is_stack:
            raise SourceError(
                f"{file} holds several frames, unlike the files before it; name it as a source of its own"
            )
        return image
    except OSError as error:
        raise SourceError(f"cannot read {file}: {error.strerror}") from None
    except FrameError as error:
        raise SourceError(f"{file} is damaged or unusable: {error}") from None
