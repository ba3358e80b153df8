import re

import numpy as np
import pytest
from cv2 import pointPolygonTest

from ir_tracking.outputs.finds.report import LeftOut
from ir_tracking.outputs.finds.writing import write_survey
from ir_tracking.outputs.survey import of_individuals
from ir_tracking.outputs.survey.areas import plans_of
from ir_tracking.outputs.survey.outlines import simplified, union
from reports import individual, report, three_finds

SQUARE = np.array([(0.0, 0.0), (1, 0), (1, 1), (0, 1)])


def words_of(survey, folder):
    page = write_survey(survey, folder)[0].read_text("utf-8")
    return re.sub("<[^>]*>", "", re.search("<main.*</main>", page, re.DOTALL)[0])


def test_a_find_has_its_place_or_the_cause_and_each_sighting(tmp_path):
    words = words_of(three_finds(), tmp_path)
    assert "-41.750000, 172.500000 within 3.3 m" in words
    assert "Last at -41.750200, 172.500300" in words
    assert "No place: the camera looked above the horizon" in words
    assert re.search("0001_T.MP40:10 to 0:1322:15:10.*0002_T.MP40:05 to 0:0822:16:05.*0003_T.JPGphotograph", words)


def test_an_empty_page_is_no_all_clear(tmp_path):
    skipped = [LeftOut(f"DJI_{number}_V.MP4", "it is not thermal") for number in range(3)]
    words = words_of(report(not_searched=[LeftOut("DJI_9_T.MP4", "it has no index")], skipped=skipped), tmp_path)
    assert "does not show that nobody is there" in words
    assert "Not searched, or only in part: 1 file" in words
    assert "DJI_9_T.MP4: it has no index" in words
    assert "3 files: it is not thermal" in words
    assert "a gap in the search cannot be shown" in words


def test_finds_past_the_most_are_on_the_map_and_in_the_files(tmp_path, monkeypatch):
    monkeypatch.setattr(of_individuals, "MAX_ENTRIES", 1)
    words = words_of(three_finds(), tmp_path)
    assert ("Find 2" in words, "finds.csv has the other 2" in words, "has no card" in words) == (False, True, True)
    assert len((tmp_path / "finds.csv").read_text().splitlines()) == 4


def test_a_map_has_east_to_the_right_across_the_antimeridian_and_a_far_area_has_its_own():
    path = np.array([(60, 179.999), (np.nan, np.nan), (60.001, -179.999)])
    here, far = plans_of(report(individual(1, (59, 179)), flight_paths=[path]), [])
    assert np.diff(here.flight_paths[0], axis=0)[0] == pytest.approx([111.5, 111.4], rel=0.006)
    assert (len(here.unlisted), len(far.unlisted), far.flight_paths) == (0, 1, [])


def test_a_gap_between_overlapping_footprints_stays_open():
    corners = [(x, y) for x in range(0, 90, 10) for y in (0, 31)] + [(0, 15), (80, 15)]
    outlines, least_gap = union([SQUARE * 30 + corner for corner in corners], max_points=100)

    def is_covered(point):
        return sum(pointPolygonTest(outline.astype(np.float32), point, False) > 0 for outline in outlines) % 2

    assert [is_covered(point) for point in ((55, 29), (55, 30.5), (55, 32), (15, 30.5), (115, 5))] == [1, 0, 1, 1, 0]
    assert least_gap < 1


def test_hours_of_flight_to_and_fro_keep_their_turns_in_few_points():
    along = np.abs(np.arange(100_000) % 2000 - 1000.0)
    path = np.column_stack([along, np.random.default_rng(0).normal(0, 0.3, len(along))])
    (fewer,) = simplified([path], max_points=2000)
    assert len(fewer) <= 2002
    assert np.abs(np.diff(fewer[:, 0])).sum() == pytest.approx(100_000, rel=0.02)
