"""The page's sections, from the results."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from ir_tracking.evaluation.measures import MEASURES
from ir_tracking.evaluation.moments import LASTING_FRAMES, MOST_MOMENTS, PICTURE_SIZE, Moment
from ir_tracking.evaluation.report.markup import Markup, tag
from ir_tracking.evaluation.report.plots import Axis, Plot, Series
from ir_tracking.evaluation.results import Results, describe_failure
from ir_tracking.evaluation.tables import ALL_MEASURES, RANKING_MEASURES, show_figure, toolkit_measures

Pictures = Mapping[tuple[str, str, int, int], Moment]  # by tracker, sequence, seed and frame

_PICTURE_BUDGET = 400  # past it, each tracker gets fewer for each sequence, but always one
_COLOURS, _DASHES = 8, 3  # as many as style.css has
_SHARES = [0, 0.2, 0.4, 0.6, 0.8, 1]
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def render_report(results: Results, pictures: Pictures) -> bytes:
    title = f"Trackers on {results['dataset']}"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", title),
        tag("style", Markup(Path(__file__).with_name("style.css").read_text("utf-8"))),
    )
    body = tag("body", tag("main", tag("h1", title), *_Page(results, pictures).sections()))
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n".encode(errors="replace")


class _Page:
    def __init__(self, results: Results, pictures: Pictures) -> None:
        self._results, self._pictures = results, pictures
        self._trackers: dict[str, Results] = results["trackers"]
        self._styles = {
            label: f"colour{rank % _COLOURS} dash{rank // _COLOURS % _DASHES}"
            for rank, label in enumerate(self._trackers)
        }

    def sections(self) -> Iterator[Markup]:
        yield self._overview()
        if failures := self._results["failures"]:
            items = (tag("li", describe_failure(failure)) for failure in failures)
            yield tag("section", tag("h2", "Failures"), tag("ul", *items), class_="failures")
        yield _section("Ranking", self._measures_table(RANKING_MEASURES))
        if measures := toolkit_measures(self._results):
            note = "To compare with its leaderboard, the whole benchmark must have been run."
            yield _section("By the benchmark's own rules", tag("p", note), self._measures_table(measures))
        yield _section("Plots", self._legend(), tag("div", *self._plots(), class_="plots"))
        yield _section("Further measures", self._measures_table([m for m in MEASURES if m not in RANKING_MEASURES]))
        if attributes := next(iter(self._trackers.values()))["attributes"]:
            rows = {name: f"{name} ({attribute['sequences']})" for name, attribute in attributes.items()}
            yield _section("Success AUC by attribute", self._auc_table("attributes", "Attribute (sequences)", rows))
        links = {
            name: tag("a", _breakable(name), href=f"#sequence{n}") for n, name in enumerate(self._results["sequences"])
        }
        yield _section("Success AUC by sequence", self._auc_table("sequences", "Sequence", links))
        yield self._sequences()
        yield self._method()

    def _overview(self) -> Markup:
        results, sequences = self._results, self._results["sequences"].values()
        seeds, frames = results["seeds"], sum(sequence["scored_frames"] for sequence in sequences)
        text = f"{_count(len(sequences), 'sequence')}, {_count(frames, 'scored frame')}. "
        if len(seeds) > 1:
            text += f"Seeds {seeds[0]} to {seeds[-1]}; ± is the standard deviation between them."
        else:
            text += f"Seed {seeds[0]}."
        if unlabelled := results["unlabelled"]:
            text += f" Left out for want of labels: {', '.join(unlabelled[:10])}{' and more' * (len(unlabelled) > 10)}."
        return tag("p", text, class_="quiet")

    def _name(self, label: str) -> Markup:
        stroke = tag(
            "svg", tag("path", d="M2,5H22", class_=self._styles[label]), viewBox="0 0 24 10", aria_hidden="true"
        )
        return tag("span", stroke, _breakable(label), class_="key")

    def _legend(self) -> Markup:
        return tag("p", *map(self._name, self._trackers), class_="legend")

    def _measures_table(self, measures: Sequence[str]) -> Markup:
        header = [tag("th", ALL_MEASURES[name].title, title=ALL_MEASURES[name].meaning) for name in measures]
        columns = [_cells(list(self._trackers.values()), name) for name in measures]
        rows = zip((tag("th", self._name(label), scope="row") for label in self._trackers), *columns, strict=True)
        return _table([tag("th", "Tracker"), *header], rows)

    def _auc_table(self, group: str, title: str, names: Mapping[str, str]) -> Markup:
        rows = (
            [tag("th", shown, scope="row"), *_cells([one[group][name] for one in self._trackers.values()], "auc")]
            for name, shown in names.items()
        )
        return _table([tag("th", title), *(tag("th", _breakable(label)) for label in self._trackers)], rows)

    def _plots(self) -> Iterator[Markup]:
        for curve, title, across in (
            ("success", "Success", Axis("Overlap threshold", _SHARES)),
            ("precision", "Precision", Axis.up_to("Centre error threshold, px", 50)),
            (
                "normalised_precision",
                "Normalised precision",
                Axis("Normalised error threshold", [s / 2 for s in _SHARES]),
            ),
        ):
            thresholds = self._results["thresholds"][curve]
            series = [
                Series(label, self._styles[label], list(zip(thresholds, tracker["curves"][curve], strict=True)))
                for label, tracker in self._trackers.items()
            ]
            yield _figure(title, Plot(title, across, Axis("Share of frames", _SHARES)).lines(series))
        timed = {label: one["scores"] for label, one in self._trackers.items() if one["scores"]["ms"]}
        if rates := [1e3 / scores["ms"] for scores in timed.values()]:
            title, speed = "Accuracy against speed", Axis.decades("Frames a second", min(rates), max(rates))
            dots = [Series(label, self._styles[label], [(1e3 / s["ms"], s["auc"])]) for label, s in timed.items()]
            yield _figure(title, Plot(title, speed, Axis("Success AUC", _SHARES)).dots(dots))

    def _sequences(self) -> Markup:
        losers = sum(
            bool(one["losses"]) for tracker in self._trackers.values() for one in tracker["sequences"].values()
        )
        most = min(max(_PICTURE_BUDGET // max(losers, 1), 1), MOST_MOMENTS)
        note = (
            f"Each picture is the first of {LASTING_FRAMES} or more frames in which a tracker's box missed the target "
            "wholly. The true box is dashed and green, and the tracker's is red. "
            "A gap in a line is a stretch with no true box."
        )
        cards = (self._sequence(number, name, most) for number, name in enumerate(self._results["sequences"]))
        return _section("Error over time, and lost targets", tag("p", note), tag("div", *cards, class_="sequences"))

    def _sequence(self, number: int, name: str, most_pictures: int) -> Markup:
        sequence, series = self._results["sequences"][name], []
        for label, tracker in self._trackers.items():
            errors = tracker["sequences"][name]["errors"]
            points = [(index * sequence["frames_a_point"], error) for index, error in enumerate(errors)]
            series.append(Series(label, self._styles[label], points))
        highest = max(error or 0 for one in series for _, error in one.points)
        across, up = Axis.up_to("Frame", sequence["frames"] - 1), Axis.decades("Centre error, px", 1, max(highest, 100))
        facts = [
            f"{sequence['scored_frames']} of {_count(sequence['frames'], 'frame')} scored",
            *sequence["attributes"],
        ]
        pictures = [picture for label in self._trackers for picture in self._losses(label, name)[:most_pictures]]
        return tag(
            "article",
            tag("h3", name),
            tag("p", " · ".join(facts), class_="quiet"),
            *(tag("p", f"Note: {note}.", class_="quiet") for note in sequence["notes"]),
            Plot(f"Centre error on {name}", across, up, height=200).lines(series),
            self._legend(),
            tag("div", *pictures, class_="losses"),
            id=f"sequence{number}",
        )

    def _losses(self, label: str, name: str) -> list[Markup]:
        figures = []
        for loss in self._trackers[label]["sequences"][name]["losses"]:
            if moment := self._pictures.get((label, name, loss["seed"], loss["frame"])):
                seed = f", seed {loss['seed']}" if len(self._results["seeds"]) > 1 else ""
                what = f"frame {moment.frame}{seed}: says {moment.status}"
                figures.append(
                    tag("figure", _picture(moment, f"{label}, {what}"), tag("figcaption", self._name(label), what))
                )
        return figures

    def _method(self) -> Markup:
        shown = [ALL_MEASURES[name] for name in (*MEASURES, *toolkit_measures(self._results))]
        meanings = (part for measure in shown for part in (tag("dt", measure.title), tag("dd", measure.meaning)))
        settings = (
            part
            for label, tracker in self._trackers.items()
            for part in (tag("dt", label), tag("dd", _assignments(tracker["settings"]) or "OpenCV's defaults"))
        )
        versions = ", ".join(f"{name} {version}" for name, version in self._results["versions"].items())
        note = "Each tracker makes one pass from the first true box, with no restart. Sequences count equally."
        return _section(
            "Method",
            tag("p", note),
            tag("dl", *meanings),
            tag("details", tag("summary", "Settings"), tag("dl", *settings)),
            tag("p", f"Made with {versions}.", class_="quiet"),
        )


def _cells(rivals: list[Results], measure: str) -> list[Markup]:
    """One for each, with the best in bold unless all are level."""
    sign, digits = -1 if ALL_MEASURES[measure].lower_is_better else 1, ALL_MEASURES[measure].digits
    merits = [None if (value := one["scores"][measure]) is None else sign * round(value, digits) for one in rivals]
    known = {merit for merit in merits if merit is not None}
    cells = []
    for one, merit in zip(rivals, merits, strict=True):
        value, sep, spread = show_figure(one, measure).partition(" ")
        is_best = len(known) > 1 and merit == max(known)
        cells.append(tag("td", tag("b", value) if is_best else value, sep and tag("small", sep + spread)))
    return cells


def _picture(moment: Moment, description: str) -> Markup:
    """The boxes lie over it as vectors: JPEG would smear their colours."""
    width, height = PICTURE_SIZE
    source = f"data:image/jpeg;base64,{base64.b64encode(moment.jpeg).decode()}"
    boxes = (
        tag("rect", x=x, y=y, width=w, height=h, class_=kind)
        for kind, (x, y, w, h) in (("truth", moment.truth), ("answer", moment.box))
    )
    overlay = tag("svg", *boxes, viewBox=f"0 0 {width} {height}", aria_hidden="true")
    return tag("div", tag("img", src=source, width=width, height=height, alt=description), overlay)


def _breakable(name: str) -> Markup:
    """A narrow page may break it after a separator."""
    first, *rest = re.split(r"(?<=[/:,])", name)
    return tag("span", first, *(piece for part in rest for piece in (tag("wbr"), part)))


def _table(header: Iterable[Markup], rows: Iterable[Iterable[Markup]]) -> Markup:
    table = tag("table", tag("thead", tag("tr", *header)), tag("tbody", *(tag("tr", *row) for row in rows)))
    return tag("div", table, class_="scrolls", tabindex=0)


def _section(title: str, *content: Markup) -> Markup:
    return tag("section", tag("h2", title), *content)


def _figure(title: str, plot: Markup) -> Markup:
    return tag("figure", tag("figcaption", title), plot)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _assignments(settings: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={value}" for name, value in settings.items())
