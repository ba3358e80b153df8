"""All that one run of `track` writes and prints."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TypeVar

from ir_tracking.geometry.place import Place
from ir_tracking.outputs import StagedFile, TrackFile, VideoFile, refuse_overwriting
from ir_tracking.outputs.findings import Findings
from ir_tracking.outputs.geojson_file import GeoJsonFile
from ir_tracking.outputs.mot_file import MotFile
from ir_tracking.outputs.survey import SurveyFile
from ir_tracking.outputs.wording import clock, duration
from ir_tracking.pipeline import Step
from ir_tracking.sources import Sample, Source

FileT = TypeVar("FileT", bound=StagedFile)

_MOST_LISTED = 5


class Outputs:
    """`cleanup` discards whatever was not committed."""

    def __init__(
        self,
        arguments: argparse.Namespace,
        source: Source,
        inputs: Iterable[Path],
        cleanup: ExitStack,
        has_places: bool,
    ) -> None:
        refuse_overwriting(
            inputs, [arguments.output, arguments.mot, arguments.video, arguments.survey, arguments.geojson]
        )

        def staged(file: FileT) -> FileT:
            cleanup.callback(file.discard)
            return file

        self._keeps_colours = arguments.keep_colours
        self.findings = Findings(source.rate)
        self._tracks = staged(TrackFile(arguments.output, has_places))
        self._mot = staged(MotFile(arguments.mot)) if arguments.mot else None
        self._video = staged(VideoFile(arguments.video, source.rate)) if arguments.video else None
        self._survey = staged(SurveyFile(arguments.survey, source.name, self.findings)) if arguments.survey else None
        self._geojson = staged(GeoJsonFile(arguments.geojson, self.findings)) if arguments.geojson else None

    def write(self, index: int, sample: Sample, step: Step, places: Mapping[int, Place]) -> None:
        self.findings.add(sample.stamp_ns, step.tracks, places, index)
        self._tracks.write(index, sample.stamp_ns, step.tracks, places)
        if self._mot:
            self._mot.write(index, step.tracks)
        if self._video:
            colours = sample.image if self._keeps_colours else None
            self._video.write(step.frame, step.tracks, sample.truth, sample.stamp_ns, colours)
        if self._survey:
            self._survey.write(step.frame, sample.stamp_ns, step.tracks)

    def commit(self, notes: Iterable[str], partial: bool) -> str:
        """None takes its name until all are whole. Returns their names."""
        if self._survey:
            self._survey.notes += notes
        video = self._video if self.findings.frames else None
        files = [file for file in (self._tracks, self._mot, video, self._survey, self._geojson) if file]
        for file in files:
            file.close()
        *others, last = (str(file.commit(partial)) for file in files)
        return f"{', '.join(others)} and {last}" if others else last

    def summary(self) -> Iterator[str]:
        yield self.findings.headline()
        found = self.findings.strongest_first()
        for finding in sorted(found[:_MOST_LISTED], key=lambda finding: finding.id):
            name = f"{finding.id} ({finding.label})" if finding.label else finding.id
            peak = "" if finding.peak_temperature is None else f", peak {finding.peak_temperature:.1f} C"
            yield (
                f"  Track {name}: {clock(finding.start)} to {clock(finding.end)}, "
                f"seen for {duration(finding.seen_time)}, confidence {finding.confidence:.2f}{peak}"
            )
        if len(found) > _MOST_LISTED:
            where = "the survey page" if self._survey else "--survey survey.html"
            yield f"  Those were seen longest and most surely; {where} shows the other {len(found) - _MOST_LISTED} too."
