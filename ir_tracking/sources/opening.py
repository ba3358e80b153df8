"""Tell what kind of footage a path holds."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.sources.attributes import read_attributes
from ir_tracking.sources.bags import bag_files, is_bag, open_bag
from ir_tracking.sources.folders import list_folder, naming_faults, printable, visible_entries
from ir_tracking.sources.images import list_images, open_images
from ir_tracking.sources.layouts import MOT, OTB, find_labels, is_mots, layout_of
from ir_tracking.sources.mot import labels_a_scene, read_scene_labels
from ir_tracking.sources.rows import read_text
from ir_tracking.sources.scene import Scene
from ir_tracking.sources.source import Source
from ir_tracking.sources.video import VIDEO_SUFFIXES, open_video

GENERATED = "generated"
MIN_RATE, MAX_RATE = 0.01, 10000.0

# The thermal half of a paired set comes first.
FRAME_FOLDERS = ("infrared", "ir", "i", "thermal", "lwir", "img", "imgs", "images", "frames", "color", "img1")
_THERMAL_VIDEOS = ("infrared", "ir", "thermal", "lwir")
_STATED_RATES = {"sequence": "fps", "seqinfo.ini": "framerate"}  # the file and key of VOT, and of MOTChallenge
_DAVID = ("david", 770, 471)  # name, frames and labels of the one OTB sequence whose labels begin late


def open_source(
    place: str | Path, rate: float | None = None, *, topic: str | None = None, labels: Path | None = None
) -> Source:
    """Open a sequence folder, a video, a bag, or by the name `generated` the built-in scene.

    `rate` in Hz replaces the recorded one, `topic` picks a bag's images, and `labels` replaces the source's own.
    """
    require_rate(rate)
    with naming_faults(place):
        if place == GENERATED:
            source = _with_labels(Scene().source(), [labels] if labels else [], are_its_own=False)
        else:
            source = _open_path(Path(place).expanduser(), topic, labels, keeps_stamps=rate is None)
    return source if rate is None else replace(source, rate=rate)


def require_rate(rate: float | None) -> None:
    if rate is not None and not MIN_RATE <= rate <= MAX_RATE:
        raise SourceError(f"rate must be from {MIN_RATE:g} to {MAX_RATE:g} Hz, not {rate:g}")


def _open_path(path: Path, topic: str | None, labels: Path | None, keeps_stamps: bool) -> Source:
    if not (path.is_file() or path.is_dir()):
        raise SourceError(f"{path} does not exist; a source is a sequence folder, a video, a bag or '{GENERATED}'")
    if path.name in ("", ".."):
        path = path.resolve()
    path = _unwrapped(path)
    if is_bag(path) and not (path.is_dir() and _has_frames(path)):
        source = open_bag(path, topic, keeps_stamps)
    else:
        source = _open_folder(path) if path.is_dir() else open_video(path)
    source = _with_labels(source, [labels] if labels else find_labels(path), are_its_own=not labels)
    if not path.is_dir():
        return replace(source, name=printable(path.stem))
    if source.layout is OTB and (path.name.lower(), source.length, len(source.labels)) == _DAVID:
        labelled = open_images(list(source.files[-len(source.labels) - 1 : -1]))
        source = replace(source, read_images=labelled.read_images, length=labelled.length)
    return replace(source, name=printable(path.name), attributes=read_attributes(path, source.layout))


def _unwrapped(path: Path) -> Path:
    """An archive of one sequence is often unpacked into a folder of its own."""
    inner = visible_entries(path) if path.is_dir() else []
    return inner[0] if len(inner) == 1 and inner[0].is_dir() and find_labels(inner[0]) else path


def _has_frames(folder: Path) -> bool:
    """Frames beside a bag were taken from it, or it was made from them. Labels there are for the frames."""
    return len(list_images(folder)) > 1 or any(name in FRAME_FOLDERS for name in list_folder(folder))


def _with_labels(source: Source, files: list[Path], are_its_own: bool) -> Source:
    if not files:
        return source
    file, layout, warnings = files[0], layout_of(files[0]), list(source.warnings)
    source = replace(source, labels=(), scene_labels=None, files=[*source.files, file])
    if labels_a_scene(file, is_expected=are_its_own and is_mots(file)):
        return replace(source, scene_labels=read_scene_labels(file), layout=MOT)
    if len(files) > 1:
        warnings.append(f"{file.parent} has labels for {len(files)} targets; taking {file.name}")
    return replace(source, labels=layout.read_labels(file), layout=layout, warnings=warnings)


def _open_folder(folder: Path) -> Source:
    entries = list_folder(folder)
    source = _open_frames(folder, entries)
    for name, key in _STATED_RATES.items():
        text = read_text(entries[name]) if name in entries and entries[name].is_file() else ""
        stated = re.search(rf"^ *{key} *= *([0-9]+(\.[0-9]+)?)", text.replace(",", "."), re.MULTILINE | re.IGNORECASE)
        if stated and MIN_RATE <= float(stated[1]) <= MAX_RATE:
            return replace(source, rate=float(stated[1]))
    return source


def _open_frames(folder: Path, entries: dict[str, Path]) -> Source:
    for name in FRAME_FOLDERS:
        if name in entries and entries[name].is_dir() and (files := list_images(entries[name])):
            return open_images(files)
    files = list_images(folder)
    videos = [entry for entry in entries.values() if entry.suffix.lower() in VIDEO_SUFFIXES]
    videos = [video for video in videos if video.stem.lower() in _THERMAL_VIDEOS] or videos
    # One picture beside a video is its thumbnail; one video among many pictures was made from them.
    if len(videos) == 1 and len(files) <= 1:
        return open_video(videos[0])
    if files:
        return open_images(files)
    for kind, several in ("videos", videos), ("bags", bag_files(folder)):
        if several:
            raise SourceError(f"{folder} holds {len(several)} {kind}; name one, such as {several[0]}")
    if inner := [entry for entry in entries.values() if entry.is_dir() and find_labels(entry)]:
        raise SourceError(f"{folder} holds no frames, but sequences; name one, such as {inner[0]}")
    raise SourceError(f"{folder} holds no frames; a sequence has PNG, JPEG, BMP or TIFF files, img/ or one video")
