"""One survey: list the cards, search them, place and merge the finds, and write the files."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ir_tracking.core import SourceError
from ir_tracking.core.files import printable
from ir_tracking.outputs.finds.report import Footage, LeftOut, SurveyReport
from ir_tracking.outputs.finds.writing import FILE_NAMES, write_survey
from ir_tracking.outputs.wording import listed, some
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


class SurveyStart(NamedTuple):
    """What is known before the search."""

    clips: Sequence[Clip]
    recordings: int  # that the videos among them make up
    skipped: Sequence[LeftOut]
    pieces: int
    reused: int  # of those, from an earlier run
    replaces: Path | None  # the page of an earlier survey, which had no piece in common with this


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
    plan = make_plan(card, bool(drone.telemetry), should_stop)
    notes = [*settings.warnings, *(terrain.warnings if terrain else ()), *plan.notes]
    skipped = [LeftOut(card.name_of(path), reason) for path, reason in card.skipped]
    if not plan.sorties:
        raise _nothing_searched(paths, plan.not_searched, skipped)
    placer = Placer(Logs(drone.telemetry, plan), drone.overrides, terrain, target_height(settings))
    check_destination(folder, paths, [*drone.files, *settings.files])

    store = Store(folder, fingerprint_of(searcher))
    pieces = [piece for sortie in plan.sorties for piece in sortie.pieces]
    pending = [piece for piece in pieces if not store.has(piece)]
    clips = [clip for sortie in plan.sorties for clip in sortie.clips]
    recordings = len({clip.parts for clip in clips if clip.parts})
    reused, page = len(pieces) - len(pending), folder / FILE_NAMES[0]
    on_start(
        SurveyStart(clips, recordings, skipped, len(pieces), reused, page if page.exists() and not reused else None)
    )
    if pending:
        where = scheduler or jobs or usable_cores()
        search_pieces(pending, searcher, store, where, on_progress, on_warning, should_stop)

    report = _report(card, plan, store, placer, notes, skipped, should_stop)
    if not any(footage.is_searched for footage in report.footage) and not report.individuals:
        raise _nothing_searched(paths, report.not_searched, skipped)
    return SurveyResult(report, write_survey(report, folder))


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
        starts = {clip: clip.clock or each.start for clip, each in lay_out(clips, stitched.frames, end).items()}
        placed = placer.place(stitched, starts)
        footage |= (own := lay_out(clips, stitched.frames, end, placed.frozen))
        end = max((each.end for each in own.values()), default=end)
        not_searched += stitched.not_searched
        named = {name for name, _ in not_searched}
        blank = (clip for clip in clips if not (clip in own and own[clip].is_searched) and clip.name not in named)
        not_searched += [LeftOut(clip.name, "its picture is frozen or blank throughout") for clip in blank]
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
    return f"in the {'flight' if len(firsts) == 1 else 'flights'} from {some(firsts)}, {note}"


def _nothing_searched(paths: Sequence[Path], damaged: Sequence[LeftOut], skipped: Sequence[LeftOut]) -> SourceError:
    cards = some(map(printable, paths))
    if damaged:
        return SourceError(f"nothing in {cards} could be searched: {some([f'{a} ({b})' for a, b in damaged])}")
    reasons = f"; skipped {some([f'{name} ({why})' for name, why in skipped])}" if skipped else ""
    return SourceError(f"found no thermal video or photograph in {cards}{reasons}")
