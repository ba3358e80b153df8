"""A card's files on the survey page: those that were searched, skipped and not searched."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from ir_tracking.outputs.finds.report import Footage, LeftOut
from ir_tracking.outputs.finds.summary import gaps_in
from ir_tracking.outputs.markup import Markup, tag
from ir_tracking.outputs.survey.content import Stretch
from ir_tracking.outputs.wording import clock, counted

_MAX_NAMES = 2000  # in one list, which bounds the page's size
_UNFOLDED = 4  # reasons, and names for one reason


def not_searched_alert(left_out: Sequence[LeftOut]) -> Markup | None:
    if not left_out:
        return None
    heading = tag("h2", f"Not searched, or only in part: {counted(len({name for name, _ in left_out}), 'file')}")
    warning = tag("p", "Anyone who shows only there is missing from this page.")
    reasons = _by_reason(left_out)
    if len(reasons) > _UNFOLDED + 1:
        reasons[_UNFOLDED:] = [
            tag("details", tag("summary", "The others"), *reasons[_UNFOLDED:], class_="printed-open")
        ]
    return tag("section", heading, warning, *reasons, class_="alert")


def file_lists(searched: Sequence[Footage], skipped: Sequence[LeftOut]) -> list[Markup]:
    rows = [tag("li", file_name(each.name), " ", tag("span", _about(each))) for each in searched[:_MAX_NAMES]]
    summary = tag("summary", f"Searched: {counted(len(searched), 'file')}")
    is_short = 0 < len(rows) <= _UNFOLDED
    lists = [tag("details", summary, tag("ul", *rows), _rest(len(searched)), open="" if is_short else None)]
    if skipped:
        lists.append(tag("details", tag("summary", f"Skipped: {counted(len(skipped), 'file')}"), *_by_reason(skipped)))
    return lists


def file_name(path: str) -> Markup:
    """It breaks between its folders before anywhere else."""
    folder, slash, name = path.rpartition("/")
    return tag("bdi", folder + slash, tag("wbr"), name, title=path) if slash else tag("bdi", name)


def stretches(footage: Sequence[Footage]) -> tuple[list[Stretch], list[Stretch]]:
    """For the timeline: the files, with photographs that follow each other as one, and the gaps in them."""
    gaps = [Stretch(start, end, f"Not searched, in {each.name}") for each in footage for start, end in each.unsearched]
    return list(_files(footage))[:_MAX_NAMES], gaps[:_MAX_NAMES]


def _files(footage: Sequence[Footage]) -> Iterator[Stretch]:
    for are_photographs, group in groupby(footage, lambda each: each.is_photograph):
        run = list(group)
        if are_photographs and len(run) > 1:
            yield Stretch(run[0].start, run[-1].end, counted(len(run), "photograph"))
        else:
            yield from (Stretch(each.start, each.end, each.name) for each in run)


def _about(footage: Footage) -> str:
    parts = ["photograph" if footage.is_photograph else f"{clock(footage.end - footage.start)} long"]
    if footage.clock:
        parts.append(footage.clock.isoformat(" ", "seconds"))
    if footage.unsearched:
        parts.append(f"{gaps_in(footage)} not searched")
    return ", ".join(parts)


def _by_reason(left_out: Sequence[LeftOut]) -> list[Markup]:
    """Each reason has its true count, however few of its files there is room to name."""
    groups = defaultdict(list)
    for name, reason in left_out:
        groups[reason].append(name)
    room, parts = max(_MAX_NAMES // len(groups), 1), []
    for reason, names in list(groups.items())[:_MAX_NAMES]:
        if len(names) == 1:
            parts.append(tag("p", tag("b", file_name(names[0])), f": {reason}"))
            continue
        summary = tag("summary", tag("b", counted(len(names), "file")), f": {reason}")
        rows = tag("ul", *(tag("li", file_name(name)) for name in names[:room]))
        is_short = len(names) <= _UNFOLDED
        parts.append(tag("details", summary, rows, _rest(len(names), room), open="" if is_short else None))
    return [*parts, _rest(len(groups))] if len(groups) > _MAX_NAMES else parts


def _rest(count: int, room: int = _MAX_NAMES) -> Markup:
    return tag("p", f"The page has no room for the other {count - room}.") if count > room else Markup()
