"""What is on a drone's memory card, and which of it is to be searched."""

from __future__ import annotations

import os
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ir_tracking.core import SourceError
from ir_tracking.core.files import natural_key, printable
from ir_tracking.sources.card_copies import find_copies
from ir_tracking.sources.card_kinds import Kind, kind_of, kind_of_named, may_be_of_thermal_video, reason_to_skip
from ir_tracking.sources.card_parts import join_parts
from ir_tracking.sources.frames.continuity import are_unrelated
from ir_tracking.sources.frames.folder import list_images
from ir_tracking.sources.telemetry.photo import is_photograph
from ir_tracking.sources.telemetry.subtitles import SUBTITLE_SUFFIXES, subtitle_names

GENERATED_CARD = "generated_card"  # the folder in a survey's output that holds a made-up flight

_SYSTEM_FOLDERS = {"$recycle.bin", "recycler", "system volume information", "lost.dir", "__macosx", "@eadir"}
_THUMBNAIL_FOLDERS = {"thm", "thumb", "thumbs", "thumbnail", "thumbnails"}
_SURVEY_FILES = {"survey.html", "finds.geojson"}
_MIN_FRAMES = 10  # fewer pictures would confirm no track
_MAX_STEP = 0.05  # of the width, by which one may be shifted from the last


@dataclass
class Card:
    recordings: list[list[Path]] = field(default_factory=list)  # each has the parts of a video, or a folder of frames
    photographs: list[Path] = field(default_factory=list)
    skipped: list[tuple[Path, str]] = field(default_factory=list)  # files and folders, with the reason
    unreadable: list[tuple[Path, str]] = field(default_factory=list)  # these may hold footage that is not searched
    roots: dict[Path, str] = field(default_factory=dict)  # each folder, and what stands for it in a name

    def name_of(self, path: Path) -> str:
        """Its path on the card, after the card's name if there are several."""
        root = next((folder for folder in (path, *path.parents) if folder in self.roots), None)
        if root is None:
            return printable(path)
        return printable(Path(self.roots[root], path.relative_to(root)).as_posix() if path != root else path.name)


def list_card(paths: Sequence[Path]) -> Card:
    """Each path is a card, a folder or a file. A file that is named is taken, whatever it seems to be."""
    given = list({_identity(path): path for path in map(_existing, reversed(paths))}.values())[::-1]
    card = Card(roots=_root_names([path if path.is_dir() else path.parent for path in given]))
    taken = {path: kind_of_named(path) for path in given if not path.is_dir()}
    seen = {_identity(path) for path in taken}
    for file in (file for path in given if path.is_dir() for file in _walk(path, card, seen)):
        if reason := reason_to_skip(file):
            card.skipped.append((file, reason))
        else:
            taken[file] = kind_of(file) or Kind.VIDEO
    sequences = _sequences(file for file, kind in taken.items() if kind is Kind.PHOTOGRAPH and file not in given)
    taken = {file: kind for file, kind in taken.items() if not (kind is Kind.PHOTOGRAPH and file.parent in sequences)}
    in_order = sorted(taken, key=lambda file: [natural_key(part) for part in (*file.parents[::-1], file)])
    copies = find_copies(in_order)
    card.skipped += [(copy, f"a copy of {card.name_of(original)}") for copy, original in copies.items()]
    in_order = [file for file in in_order if file not in copies]
    videos = [file for file in in_order if taken[file] is Kind.VIDEO]
    card.recordings = join_parts(videos) + [[folder] for folder in sequences]
    card.photographs = [file for file in in_order if taken[file] is Kind.PHOTOGRAPH]
    others = _not_subtitles_of(videos, (file for file, _ in card.skipped))
    orphans = _thermal_subtitles_alone(others)
    unused = set(others).difference(orphans)
    card.skipped = [(file, why) for file, why in card.skipped if file in unused]
    card.unreadable += [(file, "the video of these subtitles is missing") for file in orphans]
    return card


def _sequences(pictures: Iterable[Path]) -> list[Path]:
    """The folders whose pictures are all among these, and are the frames of a video."""
    by_folder = defaultdict(set)
    for file in pictures:
        by_folder[file.parent].add(file)
    many = ((folder, list_images(folder)) for folder, its in by_folder.items() if len(its) >= _MIN_FRAMES)
    plain = ((folder, files) for folder, files in many if set(files) <= by_folder[folder])
    return [
        folder
        for folder, files in plain
        if files and not any(map(is_photograph, files)) and not are_unrelated(files, _MAX_STEP)
    ]


def _thermal_subtitles_alone(skipped: Sequence[Path]) -> list[Path]:
    """As after a copy that broke off."""
    subtitles = (file for file in skipped if file.suffix.lower() in SUBTITLE_SUFFIXES and file.name[0] != ".")
    return list(filter(may_be_of_thermal_video, _not_subtitles_of(filter(kind_of, skipped), subtitles)))


def _not_subtitles_of(videos: Iterable[Path], files: Iterable[Path]) -> list[Path]:
    sidecars = {(video.parent, name.lower()) for video in videos for name in subtitle_names(video)}
    return [file for file in files if (file.parent, file.name.lower()) not in sidecars]


def _existing(given: Path) -> Path:
    path = Path(os.path.normpath(given.expanduser().absolute()))  # a link keeps its own name
    try:
        if path.is_dir() or path.is_file():
            return path
        problem = "is a device" if path.exists() else "does not exist"
    except OSError as error:
        problem = f"cannot be read ({error.strerror})"
    raise SourceError(f"{printable(given)} {problem}; give a card, a folder, a video or a photograph")


def _identity(path: Path) -> str:
    """Not the inode, which some card readers and network drives make up."""
    return os.path.realpath(path)


def _root_names(folders: list[Path]) -> dict[Path, str]:
    """As much of each one's path as tells it from the others."""
    roots = [folder for folder in dict.fromkeys(folders) if set(folders).isdisjoint(folder.parents)]
    if len(roots) == 1:
        return {roots[0]: ""}
    depth = 1
    while max(Counter(root.parts[-depth:] for root in roots).values(), default=1) > 1:
        depth += 1
    return {root: str(Path(*root.parts[-depth:])) for root in roots}


def _walk(root: Path, card: Card, seen: set[str]) -> Iterator[Path]:
    """Each file once. What is passed over goes into the card's lists."""
    waiting, above = deque([root]), set(map(_identity, root.parents)) - {_identity(root)}
    while waiting:
        path = waiting.pop()
        try:
            if path != root and (reason := _why_passed_over(path)):
                card.skipped.append((path, reason))
            elif (identity := _identity(path)) in above:
                card.skipped.append((path, "a link to a folder that holds the card"))
            elif identity not in seen:
                seen.add(identity)
                if path.is_dir():
                    for entry in sorted(path.iterdir(), key=natural_key, reverse=True):
                        # Links come last, since a video's subtitles lie beside the file itself.
                        (waiting.appendleft if entry.is_symlink() else waiting.append)(entry)
                elif path.is_file():
                    yield path
                else:
                    path.stat()  # a link that leads nowhere says so here
                    card.skipped.append((path, "a device or a pipe"))
        except OSError as error:
            card.unreadable.append((path, error.strerror or "it cannot be read"))


def _why_passed_over(path: Path) -> str:
    name = path.name.lower()
    if not path.is_dir():
        return "a hidden file" * name.startswith(".")
    if name.startswith(".") or name in _SYSTEM_FOLDERS:
        return "a hidden or system folder; name it to search it"
    if name in _THUMBNAIL_FOLDERS:
        return "a folder of thumbnails"
    if name == GENERATED_CARD:
        return "a made-up flight; name it to search it"
    if all((path / file).is_file() for file in _SURVEY_FILES) and not _has_camera_files(path):
        return "the output of a survey"
    return ""


def _has_camera_files(folder: Path) -> bool:
    """A survey may have been written into the folder of the footage itself."""
    return any(kind_of(entry) or (entry.is_dir() and entry.name[0] != ".") for entry in folder.iterdir())
