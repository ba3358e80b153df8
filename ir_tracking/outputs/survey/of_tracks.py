"""The survey page of one run over footage, whose entries are tracks."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ir_tracking.core import Box
from ir_tracking.outputs.findings import Finding, Findings
from ir_tracking.outputs.finds.tracks import track_marker
from ir_tracking.outputs.markup import Markup, tag
from ir_tracking.outputs.survey.album import Album
from ir_tracking.outputs.survey.card import place_line
from ir_tracking.outputs.survey.content import Content, Entry, Figure, fingerprint
from ir_tracking.outputs.survey.plan import Plan, Spot, maps
from ir_tracking.outputs.wording import clock, duration

_PARTS_OF_FRAME = (
    ("top left", "top", "top right"),
    ("left", "centre", "right"),
    ("bottom left", "bottom", "bottom right"),
)
_ORDERS = {"-strength": "Strongest", "start": "Earliest", "-seen": "Longest", "-confidence": "Surest"}
_ORDERS |= {"-size": "Largest", "size": "Smallest"}
_EXPLANATION = (
    "A target that has no track may still have been there, and one that left the picture and came back may have "
    "several. A track with no label may still be a person.",
    "Times count from the start of the footage. The strongest track is the one that was seen longest and most surely. "
    "Confidence is the tracker's mean, from 0 to 100%: it says how well the track held, and nothing of what it is. "
    "The detector's score is how sure the detector was of the label, at its surest. Each crop has its own contrast.",
)


def content_of_tracks(
    name: str,
    findings: Findings,
    pictured: Sequence[tuple[Finding, Album]],
    frame_size: tuple[int, int],
    notes: Sequence[str],
) -> Content:
    shown = [finding for finding, _ in pictured]
    entries = [_entry(finding, album, frame_size, findings.are_stills) for finding, album in pictured]
    missed = f"The footage before {clock(findings.start, tenths=True)} was not searched."
    has_missed = findings.start > 0
    by_strength = sorted(shown, key=lambda finding: (-finding.confidence_sum, finding.id))
    tracks = [(finding.id, finding.first_frame, finding.last_frame, finding.first_box) for finding in by_strength]
    return Content(
        title=f"Survey of {name}",
        headline=findings.headline(),
        fingerprint=fingerprint((name, tracks)),
        entries=entries,
        orders={"rank": "People first"} | _ORDERS if any(finding.is_person for finding in shown) else _ORDERS,
        start=findings.start,
        end=findings.duration,
        explanation=_EXPLANATION,
        description=[findings.headline(), *[missed] * has_missed, *(f"Note: {note}." for note in notes)],
        notes=notes,
        alert=tag("p", missed, class_="alert") if has_missed else None,
        maps=_map(shown, entries),
    )


def _entry(finding: Finding, album: Album, frame_size: tuple[int, int], is_still: bool) -> Entry:
    noun = "detection" if is_still else "track"
    *crops, view = (Figure(picture, clock(picture.time, tenths=True)) for picture in (*album.crops, album.view))
    return Entry(
        noun=noun,
        marker=track_marker(finding, noun),
        when=clock(finding.start) if is_still else f"{clock(finding.start)} to {clock(finding.end)}",
        spans=finding.spans,
        crops=crops,
        best_crop=min(1, len(crops) - 1),  # the first is often at the frame's edge
        view=view,
        place=_place(finding, noun),
        facts=_facts(finding, album, frame_size, is_still),
        measures={
            "seen": 0.0 if is_still else finding.seen_time,
            "strength": finding.strength,
            "confidence": round(finding.confidence, 2),
            "size": max(album.box.w, album.box.h),
            "peak": finding.peak_temperature and round(finding.peak_temperature, 1),
        },
    )


def _facts(finding: Finding, album: Album, frame_size: tuple[int, int], is_still: bool) -> dict[str, str]:
    facts = {} if is_still else {"Seen for": duration(finding.seen_time), "Confidence": f"{finding.confidence:.0%}"}
    if finding.detector_score is not None:
        facts["Detector's score"] = f"{finding.detector_score:.0%}"
    if finding.peak_temperature is None:
        facts["Looks"] = "bright" if album.contrast >= 0 else "dark"
    else:
        facts["Peak"] = f"{finding.peak_temperature:.1f} °C"
    parts = dict.fromkeys(_part_of_frame(box, frame_size) for box in (finding.first_box, finding.last_box))
    facts["Size"] = f"{album.box.w:.0f} \N{MULTIPLICATION SIGN} {album.box.h:.0f} px"
    facts["In frame"] = " → ".join(parts)
    facts["Frames"] = " to ".join(map(str, sorted({finding.first_frame, finding.last_frame})))
    if finding.trail and (speed := finding.trail.last.speed) is not None:
        facts["Speed"] = f"{speed:.1f} m/s"
    return facts


def _part_of_frame(box: Box, frame_size: tuple[int, int]) -> str:
    column, row = (min(max(int(3 * at / side), 0), 2) for at, side in zip(box.centre, frame_size, strict=True))
    return _PARTS_OF_FRAME[row][column]


def _place(finding: Finding, noun: str) -> Markup | None:
    if not finding.trail:
        return None
    last = finding.trail.last
    place = last.geodetic[:2] if last.geodetic else "x {:.1f} m, y {:.1f} m".format(*last.position)
    return place_line(f"{noun}-{finding.id}", place, last.ellipse()[0], "Last at")


def _map(findings: Sequence[Finding], entries: Sequence[Entry]) -> Markup | None:
    """It is turned so that north is up, where that is known."""
    trails = [(entry, finding.trail) for finding, entry in zip(findings, entries, strict=True) if finding.trail]
    if not trails:
        return None
    turns = [trail.last.world_turn for _, trail in trails if trail.last.geodetic]
    plan, turn = Plan(is_north_up=bool(turns)), turns[0] if turns else 0.0
    axes = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    for entry, trail in trails:
        path, (long, short, angle) = np.array([point[:2] for point in trail.points]) @ axes, trail.last.ellipse()
        plan.spots.append(Spot(entry, path[-1], (long, short, angle + turn), path))
    return maps([plan], "Where a track was last seen, within its 95% ellipse")
