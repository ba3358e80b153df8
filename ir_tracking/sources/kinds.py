"""Tell by its content what kind of recording a file or a folder of frames is."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.process import ShouldStop
from ir_tracking.sources.bags import is_bag
from ir_tracking.sources.cameras import CAMERA_SUFFIXES, reader_of
from ir_tracking.sources.cameras.flir import FlirRecording
from ir_tracking.sources.cameras.npy import ArrayStack
from ir_tracking.sources.cameras.tiff import TiffStack, has_several_pages
from ir_tracking.sources.frames.folder import IMAGE_SUFFIXES, ImageFolder, list_images
from ir_tracking.sources.recording import Recording
from ir_tracking.sources.telemetry.photo import is_photograph
from ir_tracking.sources.video import is_video, open_video

_STACK_SUFFIXES = (".tif", ".tiff")
_MIN_ARRAY_SIDE = 16  # px; an array beside the footage may hold its boxes or its stamps instead


def open_file(file: Path, should_stop: ShouldStop) -> Recording:
    if is_photograph(file) and not has_several_pages(file):
        return ImageFolder([file])
    reader = reader_of(file)
    return reader(file) if reader else open_video(file, should_stop)


def is_recording(file: Path) -> bool:
    """Whether a file that was found in a folder is footage by itself, or is meant to be. A bag is not asked about."""
    suffix = file.suffix.lower()
    if suffix in IMAGE_SUFFIXES:
        return suffix in _STACK_SUFFIXES and has_several_pages(file)
    if not file.is_file():
        return False
    if suffix in CAMERA_SUFFIXES:
        return True
    with suppress(OSError):
        reader = reader_of(file)
        if reader is ArrayStack:
            return _frames_in_array(file) > 1
        if reader is TiffStack:
            return has_several_pages(file)
        return bool(reader) or (not is_bag(file) and is_video(file))
    return False


def list_frames(folder: Path) -> list[Path]:
    """The files that are one frame each: pictures, or else FLIR's frames or arrays."""
    pictures = list_images(folder)
    if pictures and is_recording(pictures[0]):
        pictures = [picture for picture in pictures if not is_recording(picture)]
    if len(pictures) > 1:
        return pictures
    if len(frames := list_images(folder, (".fff",))) > 1:
        return frames
    arrays = list_images(folder, (".npy",))
    return arrays if len(arrays) > 1 and _frames_in_array(arrays[0]) == 1 else pictures


def open_frames(files: list[Path]) -> Recording:
    return FlirRecording(*files) if files[0].suffix.lower() == ".fff" else ImageFolder(files)


def _frames_in_array(file: Path) -> int:
    try:
        stack = ArrayStack(file)
    except SourceError:
        return 0
    return stack.length or 0 if min(stack.frame_size) >= _MIN_ARRAY_SIDE else 0
