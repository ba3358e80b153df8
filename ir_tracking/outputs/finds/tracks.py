"""A track as a marker."""

from __future__ import annotations

from ir_tracking.outputs.findings import Finding
from ir_tracking.outputs.finds.marker import Marker, rounded
from ir_tracking.outputs.wording import clock, rounded_up


def track_marker(finding: Finding, noun: str = "track") -> Marker:
    last = finding.trail.last if finding.trail else None
    radius = last.ellipse()[0] if last and last.geodetic else None
    fields = rounded(
        start=finding.start,
        end=finding.end,
        confidence=finding.confidence,
        peak_temperature=finding.peak_temperature,
        error_radius=radius,
        speed=last.speed if last else None,
        detector_score=finding.detector_score,
    )
    description = [
        f"{noun.capitalize()} {finding.id}: {finding.label or 'no label'}.",
        f"Seen from {clock(finding.start)} to {clock(finding.end)} of the footage. This is where it was last.",
    ]
    if not (finding.trail and last and last.geodetic and radius is not None):
        return Marker(finding.id, finding.label, None, description, fields)
    path = [point.geodetic[:2] for point in finding.trail.points if point.geodetic]
    description.insert(0, f"Within {rounded_up(radius)} m (95%).")
    return Marker(finding.id, finding.label, last.geodetic[:2], description, fields, path)
