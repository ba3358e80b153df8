"""Pictures with a position, which are each a view of their own and no frames of a video."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from ir_tracking.core import Array
from ir_tracking.core.files import printable, visible_entries
from ir_tracking.sources.card_kinds import Kind, kind_of, reason_to_skip
from ir_tracking.sources.frames.continuity import are_unrelated
from ir_tracking.sources.frames.folder import ImageFolder
from ir_tracking.sources.frames.photograph import read_photograph
from ir_tracking.sources.recording import RisingStamps, usual_rate
from ir_tracking.sources.source import Source
from ir_tracking.sources.telemetry.photo import is_photograph, read_photo_clock

_TRIED = 32  # pictures of a folder that are asked for a position; some may have been taken before the first fix
_LEAST_STEP_NS = 1_000_000  # between two that the clock does not tell apart


class Photographs(ImageFolder):
    """Its stamps are the camera's own, if any picture has one. `frames` is the same files as a sequence."""

    def __init__(self, files: Sequence[Path], frames: Source) -> None:
        super().__init__(files)
        self.frames, self.rate = frames, frames.rate
        clocks = [read_photo_clock(file) for file in files]
        if first := next(filter(None, clocks), None):
            rising, latest, self._stamps_ns = RisingStamps(self.rate), first, []
            for clock in clocks:
                latest = clock or latest
                clock_ns = (latest - first) // timedelta(microseconds=1) * 1000
                self._stamps_ns.append(rising.advance(clock_ns, _LEAST_STEP_NS))
            self.has_stamps, self.last_stamp_ns = True, self._stamps_ns[-1]
            self.rate = usual_rate(self._stamps_ns)

    def _read(self, file: Path) -> Array:
        return read_photograph(file)


def with_photographs(source: Source, path: Path) -> Source:
    """The source as photographs, if its pictures have a position. Its `files` then begin with them, in their order."""
    if not isinstance(folder := source.read_images, ImageFolder):
        return source
    files = folder.files
    if not any(map(is_photograph, [*files[:: len(files) // _TRIED + 1], files[-1]])):
        return source
    warnings = [*source.warnings, *_videos_left_out(path)]
    return as_stills(_thermal_only(replace(source, are_photographs=True, warnings=warnings), files))


def as_stills(source: Source) -> Source:
    """For a search of each picture alone."""
    if type(folder := source.read_images) is not ImageFolder:
        return source
    photographs = Photographs(folder.files, source)
    return replace(source, read_images=photographs, rate=photographs.rate if source.keeps_stamps else source.rate)


def as_sequence(source: Source) -> Source:
    """For a tracker, which takes the pictures for frames at an even rate."""
    if not isinstance(photographs := source.read_images, Photographs):
        return source
    frames = photographs.frames
    return replace(source, read_images=frames.read_images, rate=frames.rate if source.keeps_stamps else source.rate)


def unrelated_pictures(source: Source) -> list[str]:
    """A warning, if a search that takes the pictures for frames would confirm nothing."""
    if isinstance(folder := source.read_images, ImageFolder) and are_unrelated(folder.files):
        return [
            f"the pictures of {source.name} seem to have nothing to do with each other, so few targets or none "
            "can be tracked through them; give --stills to search each alone"
        ]
    return []


def _videos_left_out(path: Path) -> list[str]:
    entries = visible_entries(path) if path.is_dir() else []
    if video := next((each for each in entries if kind_of(each) is Kind.VIDEO and not reason_to_skip(each)), None):
        return [f"taking the photographs, and no video such as {printable(video.name)}; ir-tracking survey takes both"]
    return []


def _thermal_only(source: Source, files: Sequence[Path]) -> Source:
    thermal = [file for file in files if not reason_to_skip(file)]
    if len(thermal) == len(files):
        return source
    if not thermal:
        return replace(source, warnings=[*source.warnings, "no photograph seems to be thermal; taking them all"])
    others = sorted(set(source.files).difference(thermal))
    warning = f"taking the {len(thermal)} thermal pictures, and not the {len(files) - len(thermal)} in visible light"
    return replace(
        source,
        read_images=ImageFolder(thermal),
        length=len(thermal),
        files=[*thermal, *others],
        warnings=[*source.warnings, warning],
    )
