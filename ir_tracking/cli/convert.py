"""ir-tracking convert: write footage and its true boxes as a ROS 2 bag."""

from __future__ import annotations

import argparse
from pathlib import Path

from tqdm import tqdm

from ir_tracking.cli.arguments import AddCommand, add_source, new_command, print_notes, source_from
from ir_tracking.core import NANOSECONDS, FrameError, SourceError
from ir_tracking.outputs.bag_file import STORAGES, BagFile
from ir_tracking.process import ShouldStop
from ir_tracking.sources.bags.messages import TRACK_ARRAY, TRUTH_TOPIC
from ir_tracking.sources.bags.truths import serialized_scene

_FIRST_STAMP_NS = NANOSECONDS  # to ROS, a stamp of zero is no stamp


def add_parser(add_command: AddCommand) -> None:
    parser = new_command(add_command, "convert", "write footage and its true boxes as a ROS 2 bag", run)
    add_source(parser)
    add = parser.add_argument
    add("bag", type=Path, metavar="BAG", help="a new folder, or a bare file that ends in .mcap or .db3")
    add("--storage", choices=STORAGES, help="the format within a folder (default: sqlite3)")
    add("--compress", action="store_true", help="store the images as PNG, on /image/compressed")
    add("--frame-id", default="thermal_optical_frame", metavar="NAME", help="in every header (default: %(default)s)")


def run(arguments: argparse.Namespace, should_stop: ShouldStop) -> None:
    source = source_from(arguments)
    bag, frames, labels = BagFile(arguments.bag, arguments.storage), 0, len(source.labels)
    scene = source.scene_labels if source.is_scene else None
    try:
        with tqdm(source, source.name, source.length, unit=" frames") as progress:
            for sample in progress:
                if should_stop():
                    print(f"Interrupted after {frames} frames; wrote nothing.")
                    return
                header = _FIRST_STAMP_NS + sample.stamp_ns, arguments.frame_id
                if scene:
                    truths = serialized_scene(*header, scene.at(frames))
                    bag.write_serialized(f"/{TRUTH_TOPIC}", TRACK_ARRAY, header[0], truths)
                elif frames < labels or sample.truth:
                    bag.write_truth(f"/{TRUTH_TOPIC}", *header, sample.truth)
                bag.write_image("/image", *header, sample.image, arguments.compress)
                frames += 1
        bag.close()
        written = sum(len(scene.at(index)) for index in range(frames)) if scene else min(frames, labels)
        print(f"Wrote {frames} frames and {written} labels to {bag.commit()}.")
    except FrameError as error:
        raise SourceError(f"frame {frames}: {error}") from None
    finally:
        bag.discard()
    print_notes(source.notes(frames))
