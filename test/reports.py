"""Small reports of surveys, for the tests of their pages and their files."""

import shutil
import subprocess
from dataclasses import replace
from datetime import datetime

import cv2
import numpy as np
import pytest

from ir_tracking.core import Box
from ir_tracking.outputs.finds.report import Footage, Individual, LeftOut, Position, Sighting, SurveyReport
from ir_tracking.outputs.survey.album import Picture

FIRST = Footage("DCIM/DJI_0001_T.MP4", 0.0, 60.0, clock=datetime(2031, 3, 4, 22, 15))
SECOND = Footage("DCIM/DJI_0002_T.MP4", 60.0, 100.0, clock=datetime(2031, 3, 4, 22, 16))
PHOTOGRAPH = Footage("DCIM/DJI_0003_T.JPG", 100.0, 101.0, is_photograph=True, clock=datetime(2031, 3, 4, 22, 30))
AWKWARD = "=1+1;@x \"'></script><!--<img src=x>]]>&amp; \x01\udcff\uffff\n\u202eé"
_PICTURE = Picture(cv2.imencode(".jpg", np.zeros((8, 8), np.uint8))[1].tobytes(), (8, 8), Box(0.4, 0.4, 0.2, 0.2), 1.0)


def sighting(footage=FIRST, start=10.0, seconds=3.0):
    seen = 0.0 if footage.is_photograph else seconds
    return Sighting(footage, start, start + seen, seen, Box(300, 200, 8, 12), _PICTURE, [_PICTURE] * 2)


def individual(number, place=(-41.75, 172.5), label="person", **changes):
    position = place and Position(*place, 3.21, "parallax")
    return replace(Individual(number, label, 0.9, 0.8, [sighting(start=10.0 * number % 55)], position), **changes)


def report(*individuals, **changes):
    return replace(SurveyReport("card", individuals, [FIRST, SECOND, PHOTOGRAPH]), **changes)


def awkward_report(*others):
    footage = replace(FIRST, name=AWKWARD)
    finds = individual(1, label=AWKWARD, sightings=[sighting(footage)]), individual(2, None, why_unplaced=AWKWARD)
    left_out = [LeftOut(AWKWARD, AWKWARD)]
    named = {"name": AWKWARD, "not_searched": left_out, "skipped": left_out, "notes": [AWKWARD]}
    return report(*finds, *others, footage=[footage], **named)


def three_finds(**changes):
    """One that stands and was seen in three files, one that walks, and one with no place."""
    sightings = [sighting(SECOND, 65.0), sighting(), sighting(PHOTOGRAPH, 100.0)]
    path = [(-41.7502, 172.5006), (-41.7502, 172.5003)]
    return report(
        individual(1, sightings=sightings),
        individual(2, path[-1], speed=1.2, course=268.0, path=path),
        individual(3, None, "", score=None, why_unplaced="the camera looked above the horizon"),
        **changes,
    )


def points_by_gdal(file):
    """How many it reads, with no warning."""
    ogrinfo = shutil.which("ogrinfo") or pytest.skip("GDAL's ogrinfo is not installed")
    done = subprocess.run([ogrinfo, "-ro", "-al", file], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), file.name
    return done.stdout.count("  POINT ")
