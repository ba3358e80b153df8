"""What the search of single pictures finds: with the network, by contrast, and with both, as `track` does."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.compare import print_row
from benchmarks.network import stills
from ir_tracking.core import Array, Frame
from ir_tracking.detectors.network.decoding import LABELS
from ir_tracking.pipeline import PipelineSettings
from ir_tracking.runner.stills import StillSearch
from ir_tracking.sources import open_source

_SEARCHES = {
    "network": PipelineSettings(acquire="network"),
    "contrast": PipelineSettings(acquire="auto", use_network=False),
    "both": PipelineSettings(acquire="auto"),
}
_PERSON, _MARGIN = LABELS.index("person"), 2  # px by which a find's centre may miss a box
_SPOTS = (2, 2), (3.5, 3.5), (3, 8), (7, 7), (12, 5), (5, 14)  # half their widths and heights

Labelled = tuple[Array, Array]  # a picture, and rows of two corners and a label


def with_spots(pictures: Iterable[Array]) -> Iterator[Labelled]:
    """Plain ellipses, which are warmer than the warmest ground by two thirds of the picture's range."""
    rng = np.random.default_rng(0)
    for picture in pictures:
        pixels = np.interp(picture, (picture.min(), picture.max()), (20, 150))
        (rows, columns), boxes = np.indices(pixels.shape), []
        for index, (w, h) in enumerate(_SPOTS):
            x, y = (np.divmod(index, 2) + rng.uniform(0.25, 0.75, 2)) * pixels.shape[::-1] / (3, 2)
            pixels += (235 - pixels) * np.exp(-((((columns - x) / w) ** 2 + ((rows - y) / h) ** 2) ** 2))
            boxes.append((x - w, y - h, x + w, y + h, _PERSON))
        yield pixels.round().astype(np.uint8), np.array(boxes)


def score(name: str, pictures: list[Labelled]) -> None:
    for how, settings in _SEARCHES.items():
        search, are_found, others = StillSearch(settings), [], []
        for pixels, labels in pictures:
            boxes = np.reshape(labels, (-1, 5))
            centres = np.reshape([each.box.centre for each in search.find(Frame(pixels))], (-1, 1, 2))
            is_on = ((centres >= boxes[:, :2] - _MARGIN) & (centres <= boxes[:, 2:4] + _MARGIN)).all(axis=2)
            are_found += is_on[:, boxes[:, 4] == _PERSON].any(axis=0).tolist()
            others.append(int((~is_on.any(axis=1)).sum()))
        recall = f"{np.mean(are_found):.2f}" if are_found else "-"
        print_row([name, how, recall, f"{np.mean(others):.1f}", str(max(others))])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.photographs", description=__doc__)
    parser.add_argument("--stills", type=Path, help="a folder of pictures, with boxes.csv")
    parser.add_argument("--empty", type=Path, nargs="+", default=[], help="folders of photographs with nobody in them")
    arguments = parser.parse_args()
    print_row(["pictures", "search", "recall", "false", "most"])
    print_row(["---"] * 5)
    if arguments.stills:
        score(arguments.stills.name, [(each.pixels, each.boxes) for each in stills(arguments.stills)])
    if empty := [sample.image for folder in arguments.empty for sample in open_source(folder)]:
        score("empty", [(each, np.empty((0, 5))) for each in empty])
        score("spots", list(with_spots(empty)))
