"""What `track` prints when a run has ended."""

from __future__ import annotations

from collections.abc import Iterator

from ir_tracking.cli.track_places import describe_places
from ir_tracking.outputs.findings import Finding
from ir_tracking.outputs.wording import clock, counted, duration, listed
from ir_tracking.runner import RunResult

_MAX_TRACKS_LISTED = 5


def summary_lines(result: RunResult) -> Iterator[str]:
    are_stills = result.findings.are_stills
    ending = "Interrupted after" if result.is_partial else "Searched" if are_stills else "Tracked"
    extent = f"{counted(result.frames, 'photograph')}, each alone" if are_stills else f"{result.frames} frames"
    yield f"{ending} {extent}; wrote {listed(result.files.values())}."
    yield result.findings.headline()
    found = result.findings.people_first()
    for finding in sorted(found[:_MAX_TRACKS_LISTED], key=lambda finding: finding.id):
        name = f"{finding.id} ({finding.label})" if finding.label else finding.id
        peak = "" if finding.peak_temperature is None else f", peak {finding.peak_temperature:.1f} C"
        what = f"Detection {name}: {_where(finding)}" if are_stills else f"Track {name}: {_when(finding)}"
        yield f"  {what}, confidence {finding.confidence:.2f}{peak}"
    if others := found[_MAX_TRACKS_LISTED:]:
        where = "the survey page" if "survey" in result.files else "--survey survey.html"
        strongest = "Those are the surest" if are_stills else "Those were seen longest and most surely"
        chosen = "People are listed first" if found[0].is_person else strongest
        yield f"  {chosen}; {where} shows the other {len(others)} too."
    if result.places:
        yield describe_places(result.places)


def _when(finding: Finding) -> str:
    return f"{clock(finding.start)} to {clock(finding.end)}, seen for {duration(finding.seen_time)}"


def _where(finding: Finding) -> str:
    x, y = finding.first_box.centre
    return f"frame {finding.first_frame} at {x:.0f},{y:.0f}"
