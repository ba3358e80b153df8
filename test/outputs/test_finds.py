import csv
import html
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from ir_tracking.core import OutputError
from ir_tracking.outputs.finds.report import LeftOut
from ir_tracking.outputs.finds.summary import headline
from ir_tracking.outputs.finds.writing import FILE_NAMES, write_survey
from reports import FIRST, PHOTOGRAPH, SECOND, awkward_report, individual, points_by_gdal, report, three_finds

DAMAGED = [LeftOut("DCIM/DJI_0004_T.MP4", "it has no index")]


def written(survey, folder):
    _, geojson, kml, gpx, table = write_survey(survey, folder)
    rows = list(csv.DictReader(table.read_text("utf-8").splitlines()))
    return json.loads(geojson.read_text()), ElementTree.parse(kml), ElementTree.parse(gpx), rows


def test_each_placed_individual_is_one_point_in_every_file(tmp_path):
    geojson, kml, gpx, rows = written(three_finds(), tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == sorted(FILE_NAMES)
    assert [each["geometry"]["type"] for each in geojson["features"]] == ["Point", "Point", "LineString"]
    places = [[172.5, -41.75], [172.5003, -41.7502]]
    assert [each["geometry"]["coordinates"] for each in geojson["features"][:2]] == places
    assert [json.loads(f"[{each.text}]") for each in kml.findall(".//{*}Point/{*}coordinates")] == places
    assert [[float(each.get("lon")), float(each.get("lat"))] for each in gpx.findall("{*}wpt")] == places
    assert [[float(row["longitude"]), float(row["latitude"])] for row in rows[:2]] == places
    assert [each.text for each in gpx.findall("{*}wpt/{*}name")] == ["1 person", "2 person"]
    assert geojson["features"][0]["properties"]["error_radius"] == float(rows[0]["error_radius"]) == 3.3
    assert (
        "1.2 m/s west, and this is where it was last seen, at 2031-03-04 22:15:23"
        in kml.findall(".//{*}Placemark/{*}description")[1].text
    )


def test_times_count_within_their_file_and_the_drones_clock_is_not_given_as_utc(tmp_path):
    _, kml, gpx, (first, *_) = written(three_finds(), tmp_path)
    seen = "Seen in DCIM/DJI_0002_T.MP4 (0:05 to 0:08), at 2031-03-04 22:16:05 by the drone's clock."
    assert seen in gpx.findtext("{*}wpt/{*}desc")
    assert (gpx.find(".//{*}time"), kml.find(".//{*}when")) == (None, None)
    names = [f"{which}_{what}" for which in ("first", "last") for what in ("file", "time", "drone_clock")]
    expected = [FIRST.name, "10.0", "2031-03-04 22:15:10", PHOTOGRAPH.name, "", "2031-03-04 22:30:00"]
    assert [first[name] for name in names] == expected


def test_the_map_files_say_what_they_lack(tmp_path):
    geojson, kml, gpx, rows = written(three_finds(not_searched=DAMAGED), tmp_path)
    assert (rows[2]["latitude"], rows[2]["why_unplaced"]) == ("", "the camera looked above the horizon")
    for text in geojson["description"], kml.findtext("*/{*}description"), gpx.findtext("{*}metadata/{*}desc"):
        assert "lacks 1 find with no place" in text
        assert "Not searched: DCIM/DJI_0004_T.MP4: it has no index." in text


def test_names_and_labels_stay_text(tmp_path):
    geojson, kml, gpx, rows = written(awkward_report(), tmp_path)
    text = "=1+1;@x \"'></script><!--<img src=x>]]>&amp;  ??  é"
    assert geojson["features"][0]["properties"]["label"] == text
    assert text in gpx.findtext("{*}wpt/{*}desc")
    for description in kml.findall(".//{*}description"):
        assert set(re.findall("<[^>]*>?", description.text)) == {"<br>"}
        assert text in html.unescape(description.text)
    assert kml.findtext(".//{*}Placemark/{*}name") == "1 1 1 x script"
    assert rows[0]["label"] == rows[0]["first_file"] == rows[1]["why_unplaced"] == f"'{text}".replace(";@", ";'@")


def test_a_longitude_past_the_antimeridian_is_brought_round(tmp_path):
    _, _, gpx, _ = written(report(individual(1, (1e-6, 180.0)), individual(2, (0, 180.25))), tmp_path)
    assert [each.attrib for each in gpx.findall("{*}wpt")] == [
        {"lat": "0.0000010", "lon": "-180.0000000"},
        {"lat": "0.0000000", "lon": "-179.7500000"},
    ]


def test_a_failure_leaves_the_earlier_survey_whole(tmp_path):
    *others, table = write_survey(three_finds(), tmp_path)
    before = [file.read_bytes() for file in others]
    table.unlink()
    table.mkdir()
    with pytest.raises(OutputError, match=r"finds\.csv: it is a folder"):
        write_survey(report(), tmp_path)
    assert [file.read_bytes() for file in others] == before
    assert len(list(tmp_path.iterdir())) == len(FILE_NAMES)


@pytest.mark.parametrize(
    ("survey", "sentence"),
    [
        (
            three_finds(),
            "Found 3 individuals in 1:40 of video and 1 photograph: person (2), 1 with no label; "
            "1 has no place, and may be counted twice.",
        ),
        (report(individual(1, label=""), footage=[PHOTOGRAPH]), "Found 1 individual in 1 photograph."),
        (
            report(footage=[replace(SECOND, unsearched=[(70, 100)])], not_searched=DAMAGED),
            "Found nothing in 0:10 of video, which does not show that nobody is there; "
            "2 files were not searched, or only in part.",
        ),
        (report(footage=[]), "Nothing was searched, so this says nothing of who is there."),
    ],
)
def test_the_headline(survey, sentence):
    assert headline(survey) == sentence


@pytest.mark.parametrize(("survey", "points"), [(three_finds(), 2), (awkward_report(), 1), (report(), 0)])
def test_gdal_reads_the_map_files_with_no_warning(tmp_path, survey, points):
    assert [points_by_gdal(file) for file in write_survey(survey, tmp_path)[1:4]] == [points] * 3
