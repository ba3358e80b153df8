"""ir-tracking frame: write one frame with pixel rulers, and say what the source holds."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ir_tracking.cli.arguments import AddCommand, add_source, new_command, source_from, warn
from ir_tracking.cli.frame_telemetry import describe_telemetry
from ir_tracking.cli.telemetry_flags import add_telemetry_flags, overrides_from
from ir_tracking.core import Array, Frame, SourceError
from ir_tracking.core.frame import ABSOLUTE_ZERO
from ir_tracking.outputs.wording import clock, counted, one_line
from ir_tracking.process import ShouldStop
from ir_tracking.runner.previewing import PICTURE_FORMAT, frame_and_time, write_preview
from ir_tracking.sources import Source
from ir_tracking.sources.telemetry.opening import telemetry_of
from ir_tracking.sources.telemetry.telemetry import Telemetry


def add_parser(add_command: AddCommand) -> None:
    parser = new_command(add_command, "frame", "write one frame with pixel rulers, and describe the source", run)
    add_source(parser, has_end=False)
    parser.add_argument(
        "--output", type=Path, default=Path("frame.png"), metavar="PNG", help="the picture (default: %(default)s)"
    )
    add_telemetry_flags(parser.add_argument_group("a drone's telemetry").add_argument)


def run(arguments: argparse.Namespace, should_stop: ShouldStop) -> None:
    PICTURE_FORMAT.check(arguments.output)  # before a stream is waited for
    overrides = overrides_from(arguments)
    source = source_from(arguments, should_stop)
    warn(*source.warnings)
    telemetry = _telemetry(source, arguments.telemetry)
    if telemetry:
        warn(*telemetry.warnings)
        source = replace(source, files=[*source.files, *telemetry.files])
    index, sample, warnings = write_preview(source, arguments.output, arguments.start)
    warn(*warnings)
    print(*map(one_line, _describe(source, sample.image)), sep="\n")
    if telemetry:
        pose, size = telemetry.at(index, sample.stamp_ns), (sample.image.shape[1], sample.image.shape[0])
        print(*map(one_line, describe_telemetry(telemetry.name, pose, size, overrides)), sep="\n")
    print(f"Wrote {frame_and_time(index, sample)} to {arguments.output}.")
    start = f" --start {index}" * (index > 0 and not source.is_live)
    print(f"To follow what is there, read its place off the rulers and give `track`{start} --click X,Y.")


def _telemetry(source: Source, given: Path | None) -> Telemetry | None:
    """The footage's own may be unusable, and the picture is still wanted."""
    try:
        return telemetry_of(source, given)
    except SourceError as error:
        if given:
            raise
        warn(error)
        return None


def _describe(source: Source, image: Array) -> Iterator[str]:
    frame, kind = Frame(image), "colour" if image.ndim == 3 and (image[..., 0] != image[..., 2]).any() else "grey"
    kind = f"float {kind}" if image.dtype.kind == "f" else kind
    low, high = float(frame.pixels.min()), float(frame.pixels.max())
    levels = f"from {low:g} to {high:g}"
    if scale := source.temperature_scale:
        levels = f"radiometric, from {ABSOLUTE_ZERO + scale * low:.1f} to {ABSOLUTE_ZERO + scale * high:.1f} C"
    length = "not known before it is read"
    if source.length:
        length = f"{counted(source.length, 'frame')}, {clock(source.duration or 0, tenths=True)}"
    yield f"Source: {source.name}"
    yield f"Size:   {frame.width} x {frame.height} px"
    yield f"Depth:  {source.bits or 8 * image.itemsize}-bit {kind}; this frame is {levels}"
    yield f"Rate:   {source.rate:.4g} Hz"
    yield f"Length: {length}"
