"""One run over footage: set up the stages, go through the frames, and keep the results however it ends."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ir_tracking.core import SourceError
from ir_tracking.outputs.findings import Findings
from ir_tracking.outputs.output_set import OutputSet
from ir_tracking.outputs.overwriting import refuse_overwriting
from ir_tracking.outputs.registry import FILE_SINKS, sink_class
from ir_tracking.outputs.sink import RunContext, Sink, TrackedFrame
from ir_tracking.outputs.wording import clock
from ir_tracking.pipeline import Pipeline
from ir_tracking.process import ShouldStop
from ir_tracking.runner.flights import DroneInputs
from ir_tracking.runner.locating import open_locating
from ir_tracking.runner.loop import OnProgress, run_loop
from ir_tracking.runner.places import PlaceRequest
from ir_tracking.runner.results import RunResult, raise_failure
from ir_tracking.runner.settings import RunSettings, load_settings
from ir_tracking.runner.stages import FrameStages, unused_detections
from ir_tracking.runner.starts import calibrated, plan_starts, searches_alone
from ir_tracking.runner.stills import StillStages
from ir_tracking.runner.warning_log import OnWarning, WarningLog
from ir_tracking.sources import Interrupted, Source, open_source
from ir_tracking.sources.labels.mot import read_detections
from ir_tracking.sources.photographs import as_sequence, as_stills, unrelated_pictures
from ir_tracking.sources.span import Span


def track_footage(
    source: str | Path | Source,
    outputs: Mapping[str, str | Path] | None = None,
    *,
    settings: Mapping[str, Any] | RunSettings | None = None,
    boxes: Iterable[Iterable[float]] = (),
    clicks: Iterable[Iterable[float]] = (),
    detections: str | Path | None = None,
    start: int | str | None = None,
    end: int | str | None = None,
    pose_topic: str | None = None,
    fix_topic: str | None = None,
    keep_colours: bool = False,
    stills: bool | None = None,
    drone: DroneInputs | None = None,
    sinks: Iterable[Sink] = (),
    on_progress: OnProgress | None = None,
    on_warning: OnWarning | None = None,
    should_stop: ShouldStop = lambda: False,
) -> RunResult:
    """Do what `ir-tracking track` does. `outputs` names a file for each kind wanted, as in `{"csv": "tracks.csv"}`.

    A run that is stopped or that fails keeps its frames so far under the partial names. Bad input raises an
    InputError, which is a RunError if any frames were tracked. A stream that is stopped before its first frame raises
    Interrupted. `stills` says whether each picture is searched alone, which by default photographs are.
    """
    log, paths = WarningLog(on_warning), output_paths(outputs or {})
    settings = settings if isinstance(settings, RunSettings) else load_settings(settings)
    log.add(*settings.warnings)
    source = source if isinstance(source, Source) else open_source(source, should_stop=should_stop)
    log.add(*source.warnings)
    detected = read_detections(detections) if detections else None
    log.add(*unused_detections(detected, source.length))
    refuse_overwriting([*source.files, *settings.files, *([detected.file] if detected else [])], paths.values())

    boxes, clicks = list(boxes), list(clicks)
    is_alone = searches_alone(settings, source, bool(boxes or clicks), stills)
    source = as_stills(source) if is_alone else as_sequence(source)
    starts = None if is_alone else plan_starts(settings, source, boxes, clicks, has_detections=detected is not None)
    doubts = unrelated_pictures(source) if stills is None and starts and starts.is_search else []
    log.add(*doubts)
    reading = source.read(start, end)
    needs_coordinates = any(FILE_SINKS[kind].needs_coordinates for kind in paths)
    request = PlaceRequest(pose_topic, fix_topic, needs_coordinates, drone or DroneInputs(), Span.between(start, end))
    locating = open_locating(source, settings, request, log, should_stop)
    refuse_overwriting([*request.drone.files, *(locating.files if locating else ())], paths.values())
    stages: FrameStages | StillStages
    if starts:
        pipeline = Pipeline(settings.make_tracker, starts.settings, starts.settings.initial_boxes())
        stages = FrameStages(pipeline, log, detected, starts, locating)
    else:
        stages = StillStages(calibrated(settings, source), log, detected, locating)
    run = RunContext(source, findings := Findings(source.rate, is_alone), locating is not None, keep_colours)

    with OutputSet() as output_set:
        files = [output_set.add(kind, FILE_SINKS[kind].open(path, run)) for kind, path in paths.items()]
        failure, is_stopped = None, False
        try:
            run_loop(reading, stages.process, [_FindingsSink(findings), *files, *sinks], should_stop, on_progress)
            if stages.awaits_label:
                raise _no_label(source, reading.frames)
        except Interrupted:
            if source.is_live and not findings.frames:
                raise
            is_stopped = True
        except BaseException as error:
            if stages.awaits_label or not findings.frames:
                raise
            failure = error

        is_partial = bool(failure) or (is_stopped and not source.is_live)  # a stream has no other end than a stop
        is_whole = not (failure or is_stopped) and end is None
        notes = reading.notes() + unused_detections(detected, reading.reached if is_whole else None)
        notes += locating.notes if locating else ()
        if is_partial:
            run.notes.append(f"the run {'failed' if failure else 'was interrupted'} after {findings.frames} frames")
        elif end is not None and (source.length is None or reading.reached < source.length):
            run.notes.append(f"the footage after {clock(findings.duration, tenths=True)} was not searched")
        run.notes.extend([*source.warnings, *doubts, *reading.warnings(), *log.of_frames, *notes])
        written = output_set.commit(is_partial)

    log.add(*reading.warnings())
    raise_failure(failure or output_set.fault, findings.frames, written)
    return RunResult(
        frames=findings.frames,
        files=written,
        is_partial=is_partial,
        findings=findings,
        warnings=log.of_inputs,
        frame_warnings=log.of_frames,
        notes=notes,
        places=locating.counts if locating else None,
        follows_label=bool(starts and starts.follows_label),
    )


def output_paths(outputs: Mapping[str, str | Path]) -> dict[str, Path]:
    """In the order of writing. It refuses an unknown kind, and a name that says another format."""
    paths = {kind: Path(name) for kind, name in outputs.items()}
    for kind, path in paths.items():
        sink_class(kind).format.check(path)
    return {kind: paths[kind] for kind in FILE_SINKS if kind in paths}


class _FindingsSink:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    def consume(self, tracked: TrackedFrame) -> None:
        self._findings.add(tracked.sample.stamp_ns, tracked.tracks, tracked.places, tracked.index)


def _no_label(source: Source, frames: int) -> SourceError:
    return SourceError(
        f"{source.name} has no label in the {frames} frames that were read; "
        "say where the target is with --box or --click, or give --acquire auto"
    )
