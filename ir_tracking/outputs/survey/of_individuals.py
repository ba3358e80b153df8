"""The survey page of a card, whose entries are individuals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from ir_tracking.outputs.findings import MAX_SPANS
from ir_tracking.outputs.finds import individuals as words
from ir_tracking.outputs.finds.report import Footage, Individual, Sighting, SurveyReport
from ir_tracking.outputs.finds.summary import description, headline, not_searched
from ir_tracking.outputs.markup import Markup, tag
from ir_tracking.outputs.survey.album import Picture
from ir_tracking.outputs.survey.areas import plans_of
from ir_tracking.outputs.survey.card import place_line
from ir_tracking.outputs.survey.content import MAX_ENTRIES, Content, Entry, Figure, fingerprint
from ir_tracking.outputs.survey.file_lists import file_lists, not_searched_alert, stretches
from ir_tracking.outputs.survey.plan import maps
from ir_tracking.outputs.wording import clock, counted, duration

_CROPS_SHOWN = 4
_ORDERS = {"rank": "Number", "start": "Earliest", "-end": "Latest", "-confidence": "Surest", "-seen": "Longest"}
_ORDERS |= {"radius": "Best placed", "-size": "Largest", "size": "Smallest"}
_EXPLANATION = (
    "Ground with no find is not cleared. A thermal camera does not see through leaves, a roof, water or a rescue "
    "blanket, and someone who is a few pixels wide or no warmer than the ground is easily missed. The map shades "
    "the ground that was in a searched picture and near enough to show a person, whatever hid it. Its edges are no "
    "surer than the finds' places.",
    "Look at each find's pictures. A warm rock may be labelled as a person, and a find with no label may be one. "
    "Someone who moved between two passes, or who has no place, may be listed twice, and two who stand close "
    "together once.",
    "A find's radius is an estimate that should hold its true place 95% of the time. A place by level ground is "
    "further off on a slope. The drone's clock is as the files give it, and may be wrong or in any time zone.",
)


def content_of_individuals(report: SurveyReport) -> Content:
    shown = report.individuals[:MAX_ENTRIES]
    entries, notes = list(map(_entry, shown)), list(report.notes)
    plans, (files, gaps) = plans_of(report, entries), stretches(report.footage)
    if left_out := len(report.individuals) - len(shown):
        notes.insert(0, f"the page lists only the first {len(shown)} finds; finds.csv has the other {left_out} too")
    if report.footage and not any(plan.footprints for plan in plans):
        notes.append("the ground that the camera covered is not known, so a gap in the search cannot be shown")
    return Content(
        title=f"Survey of {report.name}",
        headline=headline(report),
        fingerprint=fingerprint(list(map(_identity, shown))),
        entries=entries,
        orders=_ORDERS,
        start=min((each.start for each in report.footage), default=0.0),
        end=max((each.end for each in report.footage), default=0.0),
        explanation=_EXPLANATION,
        description=description(replace(report, notes=notes)),
        notes=notes,
        alert=not_searched_alert(not_searched(report)),
        maps=maps(plans, "A find, within its 95% radius") if plans else None,
        file_lists=file_lists(report.footage, report.skipped),
        time_caption=_time_caption(report.footage),
        files=files,
        gaps=gaps,
    )


def _time_caption(footage: Sequence[Footage]) -> str:
    if any(each.is_photograph for each in footage):
        return "The files follow each other, and a photograph takes up a moment, whenever it was taken."
    return "The files follow each other." if len(footage) > 1 else ""


def _identity(individual: Individual) -> tuple[int, list[str]]:
    """What it was seen as, and not where: its marks outlast a run that only places it better."""
    return int(individual.number), sorted(
        f"{each.footage.name} {each.footage.clock} {each.start - each.footage.start:.2f} {each.seen_time:.2f} "
        + " ".join(f"{value:.1f}" for value in each.box)
        for each in individual.sightings
    )


def _entry(individual: Individual) -> Entry:
    best, sightings, position = individual.sightings[0], words.in_order(individual), individual.position
    first, views = sightings[0], [_figure(each, each.view) for each in individual.sightings if each.view]
    return Entry(
        noun="find",
        marker=words.individual_marker(individual),
        when=words.drone_clock(first, first.start) or clock(first.start),
        spans=_spans(sightings),
        crops=_crops(individual.sightings),
        best_crop=0,
        view=views[0] if views else None,
        place=_place(individual),
        facts=_facts(individual),
        measures={
            "seen": words.seen_time(individual),
            "confidence": round(individual.confidence, 2),
            "size": max(best.box.w, best.box.h),
            "peak": individual.peak_temperature and round(individual.peak_temperature, 1),
            "radius": position and position.error_radius,
        },
        sightings=_sightings(sightings),
    )


def _place(individual: Individual) -> Markup:
    if not (position := individual.position):
        return tag("p", tag("b", "No place:"), f" {words.why_unplaced(individual)}", class_="unplaced")
    lead = "" if individual.speed is None else "Last at"
    return place_line(f"find-{individual.number}", position[:2], position.error_radius, lead)


def _facts(individual: Individual) -> dict[str, str]:
    box, seen_time = individual.sightings[0].box, words.seen_time(individual)
    facts = {
        "Placed by": individual.position.method if individual.position else "",
        "Moving": words.movement(individual),
        "Last seen": "" if individual.speed is None else words.last_seen(individual).partition(" ")[2],
        "Confidence": f"{individual.confidence:.0%}",
        "Detector's score": "" if individual.score is None else f"{individual.score:.0%}",
        "Peak": "" if individual.peak_temperature is None else f"{individual.peak_temperature:.1f} °C",
        "Seen for": duration(seen_time) if seen_time else "",
        "Size": f"{box.w:.0f} \N{MULTIPLICATION SIGN} {box.h:.0f} px",
    }
    return {name: text for name, text in facts.items() if text}


def _sightings(sightings: Sequence[Sighting]) -> Markup:
    rows = [
        tag(
            "tr",
            tag("td", tag("bdi", each.footage.name.rpartition("/")[2]), title=each.footage.name, class_="name"),
            tag("td", words.times_in_file(each)),
            tag("td", words.drone_clock(each, each.start).partition(" ")[2]),
        )
        for each in words.first_and_last(sightings)
    ]
    if more := len(sightings) - len(rows):
        rows.insert(-1, tag("tr", tag("td", counted(more, "more sighting"), colspan=3)))
    has_clock = any(each.footage.clock for each in sightings)
    head = tag("tr", tag("th", "Seen in"), tag("th", "At"), tag("th", "Drone's clock" * has_clock))
    return tag("table", head, *rows)


def _crops(sightings: Sequence[Sighting]) -> list[Figure]:
    """The middle of each sighting comes first, since another pass shows more than the next frame does."""
    rounds = zip_longest(*(_from_the_middle(each) for each in sightings))
    return [figure for figures in rounds for figure in figures if figure][:_CROPS_SHOWN]


def _from_the_middle(sighting: Sighting) -> list[Figure]:
    order = sorted(range(len(sighting.crops)), key=lambda index: abs(index - len(sighting.crops) // 2))
    return [_figure(sighting, sighting.crops[index]) for index in order]


def _figure(sighting: Sighting, picture: Picture) -> Figure:
    caption = "" if sighting.footage.is_photograph else clock(picture.time, tenths=True)
    return Figure(picture, caption, sighting.footage.name)


def _spans(sightings: Sequence[Sighting]) -> list[tuple[float, float]]:
    """Of sightings in the order of time. Past the most spans, the shortest gaps between them are closed."""
    end, gaps = sightings[0].end, []
    for sighting in sightings[1:]:
        gaps += [(end, sighting.start)] * int(sighting.start > end)
        end = max(end, sighting.end)
    longest = sorted(gaps, key=lambda gap: gap[0] - gap[1])[: MAX_SPANS - 1]
    times = [sightings[0].start, *(time for gap in sorted(longest) for time in gap), end]
    return list(zip(times[::2], times[1::2], strict=True))
