"""The drone flies on while its camera freezes, and while the frames are lost that a damaged card held."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from ir_tracking.runner.survey import survey_cards
from ir_tracking.sources import open_source
from ir_tracking.sources.generated.card import TINY_PLAN, write_card
from recordings import packet_places, pyav, write_video, zero

PLAN = replace(TINY_PLAN, rate=5, leg_length=60, videos=1, walkers=())


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    pyav()
    return write_card(tmp_path_factory.mktemp("card"), PLAN)


def freeze(pictures, video, first, end, **options):
    shown = (pictures[first if first <= number < end else number] for number in range(len(pictures)))
    images = [pyav().VideoFrame.from_ndarray(picture, "bgr24") for picture in shown]
    write_video(video, times_ms=range(0, 200 * len(images), 200), images=images, bf="0", **options)


def lose(pictures, video, first, end):
    freeze(pictures, video, 0, 0)
    places = packet_places(video)
    zero(video, places[first + 1], places[end])


@pytest.mark.parametrize(("spoil", "gap"), [(freeze, (3, 6.4)), (lose, (3, 8))])  # 8 s is the next key frame
def test_nobody_is_put_in_a_wrong_place_and_the_gap_is_named(truth, tmp_path, spoil, gap):
    video = tmp_path / truth.videos[0].name
    shutil.copy(truth.videos[0].with_suffix(".SRT"), tmp_path)
    spoil([sample.image for sample in open_source(truth.videos[0])], video, 15, 32)
    report = survey_cards(video, tmp_path / "survey", jobs=1).report
    distances = np.array([truth.distances(*each.position[:2]) for each in report.individuals])
    assert sorted(distances.argmin(axis=1)) == list(range(PLAN.people))
    assert distances.min(axis=1).max() < 2
    assert not any(each.speed for each in report.individuals)
    assert list(report.footage[0].unsearched) == [pytest.approx(gap, abs=0.25)]


def test_a_part_that_is_frozen_throughout_is_named_though_a_track_goes_on_into_it(tmp_path):
    pyav()
    videos = write_card(tmp_path / "card", replace(PLAN, leg_length=40, videos=2)).videos
    last, rng = list(open_source(videos[0]))[-1].image, np.random.default_rng(0)
    recoded = [last | rng.integers(2, size=last.shape, dtype=np.uint8) for _ in open_source(videos[1])]
    freeze(recoded, videos[1], 0, 0, qp="0")
    report = survey_cards(tmp_path / "card", tmp_path / "survey", jobs=1).report
    assert [(name.rpartition("/")[2], why) for name, why in report.not_searched] == [
        (videos[1].name, "its picture is frozen or blank throughout")
    ]
    assert any(each.footage is report.footage[1] for find in report.individuals for each in find.sightings)
