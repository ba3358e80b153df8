"""Tell what kind of footage a path holds."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.core.files import list_folder, naming_faults, printable, read_text, visible_entries
from ir_tracking.process import ShouldStop
from ir_tracking.sources.bags import bag_files, is_bag, open_bag
from ir_tracking.sources.frames.folder import ImageFolder, list_images
from ir_tracking.sources.generated import Scene
from ir_tracking.sources.kinds import is_recording, list_frames, open_file, open_frames
from ir_tracking.sources.labels import Labels
from ir_tracking.sources.labels.attributes import attribute_files, read_attributes
from ir_tracking.sources.labels.layouts import MOT, OTB, find_labels, is_mots, layout_of
from ir_tracking.sources.labels.mot import labels_a_scene, read_scene_labels
from ir_tracking.sources.photographs import with_photographs
from ir_tracking.sources.recording import MAX_RATE, MIN_RATE, Recording
from ir_tracking.sources.source import Source, source_of, within_memory
from ir_tracking.sources.video import is_stream, name_of, open_stream

GENERATED = "generated"

# The thermal half of a paired set comes first.
FRAME_FOLDERS = ("infrared", "ir", "i", "thermal", "lwir", "img", "imgs", "images", "frames", "color", "img1")
_THERMAL_VIDEOS = ("infrared", "ir", "thermal", "lwir")
_STATED_RATES = {"sequence": "fps", "seqinfo.ini": "framerate"}  # the file and key of VOT, and of MOTChallenge
_METADATA_NAMES = (*_STATED_RATES, "metadata.yaml")  # the last is a bag's
# OTB's two late starts, each known by its name, frames and labels.
_DAVID = ("david", 770, 471)  # the labels begin late
_TIGER_1, _TIGER_1_OMITTED = ("tiger1", 354, 354), 5  # the toolkit starts no tracker on the first few


def open_source(
    place: str | Path,
    rate: float | None = None,
    *,
    topic: str | None = None,
    labels: str | Path | None = None,
    should_stop: ShouldStop = lambda: False,
) -> Source:
    """Open a sequence folder, a recording, a bag, a URL, a pipe, or by the name `generated` the built-in scene.

    `rate` in Hz replaces the recorded stamps, `topic` picks a bag's images, and `labels` replaces the source's own.
    While a video is waited for or searched, `Interrupted` is raised as soon as `should_stop` says so.
    """
    require_rate(rate)
    given = [Path(labels).expanduser()] if labels else []
    with naming_faults(place), within_memory(name_of(place) if is_stream(place) else printable(place)):
        if place == GENERATED:
            source = _with_labels(Scene().source(), given, are_its_own=False)
        elif is_stream(place):
            source = _with_labels(source_of(*open_stream(place, should_stop)), given, are_its_own=False)
        else:
            source = _open_path(Path(place).expanduser(), topic, given, should_stop)
    return source if rate is None else replace(source, rate=rate, keeps_stamps=False)


def require_rate(rate: float | None) -> None:
    if rate is not None and not MIN_RATE <= rate <= MAX_RATE:
        raise SourceError(f"rate must be from {MIN_RATE:g} to {MAX_RATE:g} Hz, not {rate:g}")


def _open_path(path: Path, topic: str | None, labels: list[Path], should_stop: ShouldStop) -> Source:
    if not (path.is_file() or path.is_dir()):
        problem = "is a device" if path.exists() else "does not exist"
        raise SourceError(
            f"{path} {problem}; a source is a sequence folder, a recording, a bag, a URL or '{GENERATED}'"
        )
    if path.name in ("", ".."):
        path = path.resolve()
    path = _unwrapped(path)
    if is_bag(path) and not (path.is_dir() and _has_frames(path)):
        source = open_bag(path, topic)
    else:
        source = _open_folder(path, should_stop) if path.is_dir() else source_of("", open_file(path, should_stop))
    source = _with_labels(source, labels or find_labels(path), are_its_own=not labels)
    if not (source.labels or source.scene_labels):
        source = with_photographs(source, path)
    if not path.is_dir():
        return replace(source, name=printable(path.stem))
    source = _as_in_otb(source, path.name) if source.layout is OTB else source
    described_by = [file for name, file in list_folder(path).items() if name in _METADATA_NAMES and file.is_file()]
    files = [*source.files, *described_by, *attribute_files(path)]
    return replace(source, name=printable(path.name), files=files, attributes=read_attributes(path, source.layout))


def _as_in_otb(source: Source, name: str) -> Source:
    known_as = name.lower(), source.length, len(source.labels)
    if known_as == _DAVID and isinstance(source.read_images, ImageFolder):
        labelled = ImageFolder(source.read_images.files[-len(source.labels) :])
        return replace(source, read_images=labelled, length=labelled.length)
    if known_as == _TIGER_1:
        omitted = range(_TIGER_1_OMITTED)
        return replace(source, labels=Labels([*(None for _ in omitted), *source.labels[omitted.stop :]], [omitted]))
    return source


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
    labels = layout.read_labels(file, source.length, source.files[:-1] if len(source.files) > 2 else ())
    return replace(source, labels=labels, layout=layout, warnings=[*warnings, *labels.warnings])


def _open_folder(folder: Path, should_stop: ShouldStop) -> Source:
    entries = list_folder(folder)
    source = source_of("", _find_recording(folder, entries, should_stop))
    for name, key in _STATED_RATES.items():
        text = read_text(entries[name]) if name in entries and entries[name].is_file() else ""
        stated = re.search(rf"^ *{key} *= *([0-9]+(\.[0-9]+)?)", text.replace(",", "."), re.MULTILINE | re.IGNORECASE)
        if stated and MIN_RATE <= float(stated[1]) <= MAX_RATE:
            return replace(source, rate=float(stated[1]))
    return source


def _find_recording(folder: Path, entries: dict[str, Path], should_stop: ShouldStop) -> Recording:
    for name in FRAME_FOLDERS:
        if name in entries and entries[name].is_dir():
            files = list_frames(entries[name])
            if len(files) <= 1 and len(inner := _recordings(entries[name])) == 1:
                return open_file(inner[0], should_stop)
            if files:
                return open_frames(files)
    # One picture beside a video is its thumbnail; one video among many pictures was made from them.
    files = list_frames(folder)
    videos = _recordings(folder) if len(files) <= 1 else []
    if len(videos) == 1:
        return open_file(videos[0], should_stop)
    if files and not videos:
        return open_frames(files)
    for kind, several in ("videos", videos), ("bags", bag_files(folder)):
        if several:
            raise SourceError(f"{folder} holds {len(several)} {kind}; name one, such as {several[0]}")
    if inner := [entry for entry in entries.values() if entry.is_dir() and find_labels(entry)]:
        raise SourceError(f"{folder} holds no frames, but sequences; name one, such as {inner[0]}")
    if "dcim" in (*entries, folder.name.lower()):
        raise SourceError(f"{folder} is a memory card; search all of it with ir-tracking survey, or name one recording")
    raise SourceError(f"{folder} holds no frames; a sequence has PNG, JPEG, BMP or TIFF files, img/ or one recording")


def _recordings(folder: Path) -> list[Path]:
    found = [entry for entry in visible_entries(folder) if is_recording(entry)]
    return [file for file in found if file.stem.lower() in _THERMAL_VIDEOS] or found
