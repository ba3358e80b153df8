"""Tell what kind of footage a path holds."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.sources.images import list_images, open_images
from ir_tracking.sources.labels import read_labels
from ir_tracking.sources.scene import Scene
from ir_tracking.sources.source import Source
from ir_tracking.sources.video import VIDEO_SUFFIXES, open_video

GENERATED = "generated"
MIN_RATE, MAX_RATE = 0.01, 10000.0

_LABEL_FILES = ("groundtruth.txt", "groundtruth_rect.txt")


def open_source(place: str | Path, rate: float | None = None) -> Source:
    """Open a sequence folder, a video, or by the name `generated` the built-in scene.

    `rate` in Hz replaces the recorded one.
    """
    if rate is not None and not MIN_RATE <= rate <= MAX_RATE:
        raise SourceError(f"rate must be from {MIN_RATE:g} to {MAX_RATE:g} Hz, not {rate:g}")
    try:
        source = Scene().source() if place == GENERATED else _open_path(Path(place).expanduser())
    except OSError as error:
        raise SourceError(f"cannot read {error.filename or place}: {error.strerror}") from None
    return source if rate is None else replace(source, rate=rate)


def _open_path(path: Path) -> Source:
    if path.is_file():
        return open_video(path)
    if not path.is_dir():
        raise SourceError(f"{path} does not exist; a source is a sequence folder, a video or '{GENERATED}'")
    entries = {entry.name.lower(): entry for entry in sorted(path.iterdir()) if not entry.name.startswith(".")}
    label_file = next((entries[name] for name in _LABEL_FILES if name in entries), None)
    source = replace(_open_frames(path, entries), name=path.resolve().name)
    if label_file is None:
        return source
    return replace(source, labels=read_labels(label_file), files=[*source.files, label_file])


def _open_frames(folder: Path, entries: dict[str, Path]) -> Source:
    has_img = "img" in entries and entries["img"].is_dir()
    if has_img and (files := list_images(entries["img"])):
        return open_images(files)
    files = list_images(folder)
    videos = [entry for entry in entries.values() if entry.suffix.lower() in VIDEO_SUFFIXES]
    # One picture beside a video is its thumbnail; one video among many pictures was made from them.
    if len(videos) == 1 and len(files) <= 1:
        return open_video(videos[0])
    if files:
        return open_images(files)
    if videos:
        raise SourceError(f"{folder} holds {len(videos)} videos; name one, such as {videos[0]}")
    raise SourceError(f"{folder} holds no frames; a sequence has PNG, JPEG, BMP or TIFF files, img/ or one video")
