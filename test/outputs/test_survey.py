import base64
import pickle
import re
from html.parser import HTMLParser

import cv2
import numpy as np
import pytest

from ir_tracking.core import NANOSECONDS, Box, Frame, Status
from ir_tracking.outputs.findings import Findings
from ir_tracking.outputs.survey import SurveyFile, survey_file
from ir_tracking.pipeline import Track

GROUND = cv2.GaussianBlur(np.random.default_rng(0).normal(120, 60, (512, 640)), (0, 0), 1.5).astype(np.uint8)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self._elements = path.read_text("utf-8"), []
        self.feed(self.text)

    def handle_starttag(self, name, attributes):
        self._elements.append((name, dict(attributes)))

    def all(self, name):
        return [attributes for found, attributes in self._elements if found == name]


def survey_of(path, frames, name="flight", are_stills=False):
    """`frames` has an image and its tracks for each second."""
    findings = Findings(1, are_stills)
    survey = SurveyFile(path, name, findings)
    for second, (image, tracks) in enumerate(frames):
        findings.add(second * NANOSECONDS, tracks)
        survey.write(Frame(image), second * NANOSECONDS, tracks)
    survey.close()
    survey.commit()
    return survey


def seen(track_id, box=(500, 60, 10, 20), label="", confidence=0.8, peak=None):
    return Track(track_id, label, Box(*box), confidence, Status.TRACKING, temperature=peak and (peak - 3, peak))


def pixels_of(image):
    return cv2.imdecode(np.frombuffer(base64.b64decode(image["src"].partition(",")[2]), np.uint8), cv2.IMREAD_GRAYSCALE)


@pytest.mark.parametrize(("step", "looks"), [(30, "bright"), (-30, "dark")])
def test_crops_show_a_faint_target_all_through_its_track(tmp_path, step, looks):
    def frames():
        for second in range(100):
            image, x = np.full((120, 160), 8000, np.uint16), 20 + second
            image[:, :2] = 16000
            image[20:30, x : x + 6] = 8000 + step
            yield image, [seen(1, (x, 20, 6, 10))]

    survey_of(tmp_path / "a.html", frames())
    page = Page(tmp_path / "a.html")
    *crops, view = map(pixels_of, page.all("img"))
    assert (len(crops), view.shape) == (4, (120, 160))
    assert all((int(crop[16, 16]) - int(crop[2, 2])) * np.sign(step) > 200 for crop in crops)
    times = [60 * int(minutes) + int(seconds) for minutes, seconds in re.findall(r"caption>(\d):(\d\d)", page.text)]
    assert times[0] == 0
    assert min(np.diff(times[:4])) > 15
    for fact in ("0:00 to 1:40", "1 min 40 s", "80%", f">{looks}<", "top left → top right", "0 to 99"):
        assert fact in page.text


@pytest.mark.parametrize("box", [(-30, -30, 31, 31), (700, 600, 5, 5), (-300, -200, 1200, 1000), (5.5, 5.5, 1, 1)])
def test_a_box_at_or_past_the_edge_still_has_its_pictures(tmp_path, box):
    survey_of(tmp_path / "a.html", [(GROUND, [seen(1, box)])])
    assert [pixels_of(image).size > 0 for image in Page(tmp_path / "a.html").all("img")] == [True, True]


def test_names_and_labels_stay_text_and_nothing_is_fetched(tmp_path):
    text = "\"'></script><script>alert(1)</script><img src=x>"
    survey_of(tmp_path / "a.html", [(GROUND, [seen(1, label=text)])], name=text)
    page = Page(tmp_path / "a.html")
    assert page.all("script") == [{}]
    assert page.all("article")[0]["data-label"] == text
    assert {image["src"][:5] for image in page.all("img")} == {"data:"}
    assert not re.search(r"https?:|url\(|@import", page.text)


def test_an_empty_survey_says_so(tmp_path):
    survey_of(tmp_path / "a.html", [(GROUND, [])] * 3)
    assert "Found no tracks in 0:03 of footage" in Page(tmp_path / "a.html").text


def test_500_tracks_from_an_hour_make_a_page_that_can_be_mailed(tmp_path):
    frames = ((GROUND, [seen(1 + second // 7)] if second < 3500 and second % 7 < 4 else []) for second in range(3600))
    survey = survey_of(tmp_path / "a.html", frames)
    page = Page(tmp_path / "a.html")
    assert "Found 500 tracks in 1:00:00" in page.text
    assert {f"#{card['id']}" for card in page.all("article")} == {bar["href"] for bar in page.all("a")}
    assert (len(page.all("article")), len(page.all("img"))) == (500, 2500)
    assert len(page.text) < 12e6
    assert len(pickle.dumps(survey)) < 60e6


def test_memory_grows_neither_with_a_tracks_length_nor_past_the_most_tracks(tmp_path, monkeypatch):
    monkeypatch.setattr(survey_file, "MAX_ENTRIES", 5)

    def held(seconds):
        frames = ((GROUND, [seen(1), seen(2 + second // 2, confidence=1 / (1 + second))]) for second in range(seconds))
        return len(pickle.dumps(survey_of(tmp_path / "a.html", frames)))

    assert held(20) * 1.1 > held(200)
    page = Page(tmp_path / "a.html")
    assert [card["id"] for card in page.all("article")] == [f"track-{number}" for number in range(1, 6)]
    assert "the CSV has the other 96" in page.text


def test_a_photographs_detection_has_no_duration(tmp_path):
    survey_of(tmp_path / "a.html", [(GROUND, []), (GROUND, [seen(1)])], are_stills=True)
    page = Page(tmp_path / "a.html")
    assert [card["id"] for card in page.all("article")] == ["detection-1"]
    assert "Seen for" not in page.text


def test_people_come_first_by_the_detectors_score(tmp_path):
    def labelled(track_id, label, score):
        return Track(track_id, label, Box(500, 60, 10, 20), 0.5, Status.TRACKING, detector_score=score)

    first = [seen(1), labelled(2, "vehicle", 0.99), labelled(3, "person", 0.6), labelled(4, "person", 0.9)]
    survey_of(tmp_path / "survey.html", [(GROUND, first), (GROUND, [*first[:3], labelled(5, "person", 0.7)])])
    page = Page(tmp_path / "survey.html")
    assert [card["id"] for card in page.all("article")] == [f"track-{number}" for number in (4, 5, 3, 1, 2)]
    assert [card["data-rank"] for card in page.all("article")] == list("01234")
    assert re.search('id="order"[^>]*><option value="rank">', page.text)
    assert "<dd>90%</dd>" in page.text
