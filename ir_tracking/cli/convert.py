"""ir-tracking convert: write footage and its true boxes as a ROS 2 bag."""

from __future__ import annotations

import argparse
from pathlib import Path

from tqdm import tqdm

from ir_tracking.cli.arguments import AddCommand, add_source, new_command, print_notes, source_from, warn
from ir_tracking.core import NANOSECONDS, FrameError, SourceError
from ir_tracking.outputs.bag_file import STORAGES, BagFile
from ir_tracking.process import ShouldStop
from ir_tracking.sources import Interrupted, Sample, Source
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
    source = source_from(arguments, should_stop)
    reading = source.read(arguments.start, arguments.end)
    bag, frames, labels, index = BagFile(arguments.bag, arguments.storage), 0, 0, 0
    try:
        try:
            with tqdm(reading, source.name, reading.length, unit=" frames") as progress:
                for index, sample in progress:
                    if should_stop():
                        raise Interrupted
                    labels += _write(bag, source, index, sample, arguments)
                    frames += 1
        except Interrupted:
            if not (source.is_live and frames):  # a stream has no other end
                print(f"Interrupted after {frames} frames; wrote nothing.")
                return
        bag.close()
        print(f"Wrote {frames} frames and {labels} labels to {bag.commit()}.")
    except FrameError as error:
        raise SourceError(f"frame {index}: {error}") from None
    finally:
        bag.discard()
    for text in reading.warnings():
        warn(text)
    if scale := source.temperature_scale:
        print(f"Its pixels are temperatures: for a tracker of your own launching, set temperature_scale to {scale:g}.")
    print_notes(reading.notes())


def _write(bag: BagFile, source: Source, index: int, sample: Sample, arguments: argparse.Namespace) -> int:
    """Returns the number of labels."""
    header, labels = (_FIRST_STAMP_NS + sample.stamp_ns, arguments.frame_id), 0
    if source.temperature_scale:
        bag.write_scale("/image", header[0], source.temperature_scale)
    if source.is_scene and source.scene_labels:
        labels = len(boxes := source.scene_labels.at(index))
        bag.write_serialized(f"/{TRUTH_TOPIC}", TRACK_ARRAY, header[0], serialized_scene(*header, boxes))
    elif index < len(source.labels) or sample.truth:
        labels = 1
        bag.write_truth(f"/{TRUTH_TOPIC}", *header, sample.truth)
    bag.write_image("/image", *header, sample.image, arguments.compress)
    return labels
