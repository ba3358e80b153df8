"""One survey: list the cards, search them, place and merge the finds, and write the files."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ir_tracking.core import SourceError
from ir_tracking.core.files import printable
from ir_tracking.outputs.finds.report import Footage, LeftOut, SurveyReport
from ir_tracking.outputs.finds.writing import write_survey
from ir_tracking.outputs.wording import listed
from ir_tracking.process import ShouldStop
from ir_tracking.runner.flights import DroneInputs, target_height
from ir_tracking.runner.jobs.workers import usable_cores
from ir_tracking.runner.loop import OnProgress
from ir_tracking.runner.settings import RunSettings, load_settings
from ir_tracking.runner.survey.destination import check_destination
from ir_tracking.runner.survey.dispatch import fingerprint_of, search_pieces
from ir_tracking.runner.survey.listing import list_individuals
from ir_tracking.runner.survey.logs import Logs
from ir_tracking.runner.survey.placing import Placed, Placer
from ir_tracking.runner.survey.plan import Clip, Plan, make_plan
from ir_tracking.runner.survey.searching import USUAL_SEARCH_RATE, Searcher
from ir_tracking.runner.survey.stitching import stitch
from ir_tracking.runner.survey.store import Store
from ir_tracking.runner.survey.timeline import lay_out
from ir_tracking.sources import Interrupted
from ir_tracking.sources.card import Card, list_card

_MAX_NAMED = 3  # files or reasons in one sentence


class SurveyStart(NamedTuple):
    """What is known before the search."""

    clips: Sequence[Clip]
    recordings: int  # that the videos among them make up
    skipped: Sequence[LeftOut]
    pieces: int
    reused: int  # of those, from an earlier run


class SurveyResult(NamedTuple):
    report: SurveyReport
    files: Sequence[Path]


def survey_cards(
    cards: str | Path | Iterable[str | Path],
    output: str | Path = "survey",
    *,
    settings: Mapping[str, Any] | RunSettings | None = None,
    drone: DroneInputs | None = None,
    search_rate: float = USUAL_SEARCH_RATE,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_start: Callable[[SurveyStart], object] = lambda _: None,
    on_progress: OnProgress = lambda _: None,
    on_warning: Callable[[str], None] = lambda _: None,
    should_stop: ShouldStop = lambda: False,
) -> SurveyResult:
    """Do what `ir-tracking survey` does. Bad input raises an InputError, and so do cards with nothing to search.

    When it should stop it raises Interrupted. The same call then goes on from there.
    """
    paths = [Path(each).expanduser() for each in ([cards] if isinstance(cards, (str, Path)) else cards)]
    folder, drone = Path(output).expanduser(), drone or DroneInputs()
    settings = settings if isinstance(settings, RunSettings) else load_settings(settings)
    searcher, card, terrain = Searcher.create(settings, search_rate), list_card(paths), drone.open_terrain(settings)
    notes = [*settings.warnings, *(terrain.warnings if terrain else ())]
    plan = make_plan(card, bool(drone.telemetry), should_stop)
    skipped = [LeftOut(card.name_of(path), reason) for path, reason in card.skipped]
    if not plan.sorties:
        raise _nothing_searched(paths, plan.not_searched, skipped)
    placer = Placer(Logs(drone.telemetry, plan.sorties), drone.overrides, terrain, target_height(settings))
    check_destination(folder, paths, [*drone.files, *settings.files])

    store = Store(folder, fingerprint_of(searcher))
    pieces = [piece for sortie in plan.sorties for piece in sortie.pieces]
    pending = [piece for piece in pieces if not store.has(piece)]
    clips = [clip for sortie in plan.sorties for clip in sortie.clips]
    recordings = len({clip.parts for clip in clips if clip.parts})
    on_start(SurveyStart(clips, recordings, skipped, len(pieces), len(pieces) - len(pending)))
    if pending:
        where = scheduler or jobs or usable_cores()
        search_pieces(pending, searcher, store, where, on_progress, on_warning, should_stop)

    report = _report(card, plan, store, placer, notes, skipped, should_stop)
    if not report.footage:
        raise _nothing_searched(paths, report.not_searched, skipped)
    files = write_survey(report, folder)
    store.keep_only(pieces)
    return SurveyResult(report, files)


def _report(
    card: Card,
    plan: Plan,
    store: Store,
    placer: Placer,
    notes: Sequence[str],
    skipped: Sequence[LeftOut],
    should_stop: ShouldStop,
) -> SurveyReport:
    whole, footage, not_searched, end = Placed(), dict[Clip, Footage](), list(plan.not_searched), 0.0
    noted: dict[str, list[str]] = defaultdict(list)  # the sorties that each note is about, by their first files
    for sortie in plan.sorties:
        if should_stop():
            raise Interrupted
        stitched, clips = stitch(sortie, store), sortie.clips
        footage |= (own := lay_out(clips, stitched.frames, end))
        end = max((each.end for each in own.values()), default=end)
        not_searched += stitched.not_searched
        named = {name for name, _ in not_searched}
        blank = (clip for clip in clips if clip not in own and clip.name not in named)
        not_searched += [LeftOut(clip.name, "its picture is frozen or blank throughout") for clip in blank]
        placed = placer.place(stitched, {clip: clip.clock or each.start for clip, each in own.items()})
        whole.tracks += placed.tracks
        whole.paths += placed.paths
        whole.footprints += placed.footprints
        for note in dict.fromkeys([*placed.notes, *stitched.warnings]):
            noted[note].append(clips[0].name)
    of_sorties = [_about(note, firsts, len(plan.sorties)) for note, firsts in noted.items()]
    return SurveyReport(
        listed(printable(root.name or root) for root in card.roots),
        list(list_individuals(whole.tracks, footage, store)),
        list(footage.values()),
        skipped,
        list(dict.fromkeys(not_searched)),
        whole.paths,
        whole.footprints,
        list(dict.fromkeys([*notes, *of_sorties, *placer.logs.notes])),
    )


def _about(note: str, firsts: Sequence[str], sorties: int) -> str:
    if len(firsts) == sorties:
        return note
    return f"in the {'flight' if len(firsts) == 1 else 'flights'} from {_some(firsts)}, {note}"


def _some(texts: Sequence[str]) -> str:
    more = len(texts) - _MAX_NAMED
    return listed([*texts[:_MAX_NAMED], *[f"{more} more"] * (more > 0)])


def _nothing_searched(paths: Sequence[Path], damaged: Sequence[LeftOut], skipped: Sequence[LeftOut]) -> SourceError:
    cards = _some(list(map(printable, paths)))
    if damaged:
        return SourceError(f"nothing in {cards} could be searched: {_some([f'{a} ({b})' for a, b in damaged])}")
    reasons = f"; skipped {_some([f'{name} ({why})' for name, why in skipped])}" if skipped else ""
    return SourceError(f"found no thermal video or photograph in {cards}{reasons}")
