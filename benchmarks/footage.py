"""The targets of a suite, each as one list of shots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.conditions import Shot, load
from ir_tracking.core import Frame, SourceError
from ir_tracking.sources import Source, open_source

_TARGETS_A_CLIP = 3
_SHORTEST, _LONGEST = 40, 300  # frames


def targets_in(suite: Path) -> Iterator[tuple[str, list[Shot]]]:
    """That of each sequence, and those that stay longest in each clip in MOTChallenge's layout, with their names."""
    sequences = sorted(file.parent for file in suite.rglob("groundtruth.txt"))
    clips = sorted(file.parents[1] for file in suite.rglob("gt/gt.txt"))
    if not sequences and not clips:
        raise SourceError(f"{suite} holds no sequence with a groundtruth.txt, and no clip with a gt/gt.txt")
    for folder in sequences:
        yield folder.name, load(open_source(folder))
    for folder in clips:
        yield from ((f"{folder.name}.{target}", shots) for target, shots in _longest_tracks(open_source(folder)))


def _longest_tracks(clip: Source) -> Iterator[tuple[int, list[Shot]]]:
    """Each begins and ends clear of the picture's edges."""
    assert clip.scene_labels
    frames = [Frame(sample.image) for sample in clip]
    truths = [clip.scene_labels.at(index) for index in range(len(frames))]
    for target, _ in Counter(target for truth in truths for target in truth).most_common(_TARGETS_A_CLIP):
        boxes = [truth.get(target) for truth in truths]
        rims = [box and box.padded(2) for box in boxes]
        whole = [index for index, rim in enumerate(rims) if rim and rim.overlap(rim.within(*frames[0].size)) > 0.999]
        if len(whole) >= _SHORTEST:
            yield target, [Shot(frames[at].pixels, boxes[at]) for at in range(whole[0], whole[-1] + 1)[:_LONGEST]]
