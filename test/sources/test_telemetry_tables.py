import re

import pytest

from drone_files import latitude_at, write_clip
from ir_tracking.core import SourceError
from ir_tracking.sources.telemetry.opening import open_telemetry

HEADER = "time,latitude,longitude,height,yaw,pitch"
ROW = "{t},{latitude:.6f},-8.25,30.48,76.8,-49.1"
AIRDATA = (
    "time(millisecond),datetime(utc),latitude,longitude,height_above_takeoff(feet),"
    "height_above_ground_at_drone_location(feet),altitude_above_seaLevel(feet),height_sonar(feet),max_altitude(feet),"
    " compass_heading(degrees), pitch(degrees), roll(degrees),isPhoto,isVideo,gimbal_heading(degrees),"
    "gimbal_pitch(degrees),altitude(feet),message"
)


def table(header=HEADER, row=ROW, times=range(5)):
    rows = (row.format(t=t, ms=1000 * t, frame=5 * t, latitude=latitude_at(t)) for t in times)
    return "\n".join([header, *rows, ""])


@pytest.fixture
def read(tmp_path):
    def read(content, video=None, parts=()):
        (tmp_path / "log.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_telemetry(video, tmp_path / "log.csv", parts)

    return read


def assert_flight(log, later_by=0):
    pose = log.at(7, 14 * 10**8)
    assert pose[:2] == pytest.approx((latitude_at(1.4 + later_by), -8.25), abs=1e-7)
    assert (pose.height, pose.yaw, pose.pitch, pose.roll) == pytest.approx((30.48, 76.8, -49.1, 0), abs=0.01)


@pytest.mark.parametrize(
    "content",
    [
        table(),
        table().replace("\n", "\r\n").encode("utf-8-sig"),
        table().replace(",", "\t").encode("utf-16"),
        table().replace(",", ";").replace(".", ","),
        table().replace(",", "  "),
        "Flight of 4 March\n\n" + table().upper() + ",,,,,\n",
        table(times=range(4, -1, -1)),
        table() + "5,47.5",
        table(row='{t},"{latitude:.6f}","-8,25","30,48",76.8°,-49.1'),
        table("Time (ms),Lat,Lng,Height [ft],Gimbal Yaw,Gimbal Pitch", "{ms},{latitude:.6f},-8.25,100,76.8,-49.1"),
        table("t,lon,lat,rel_alt,yaw_rad,pitch_rad", "0:0{t}.0,8°15'0\"W,{latitude:.6f} N,30.48,1.34041,-0.85696"),
        table(HEADER.replace("time", "frame"), ROW.replace("{t}", "{frame}")),
        table(row=ROW.replace("{t}", "2031-03-04T22:15:0{t}Z")),
        table(row=ROW.replace("{t}", "193042890{t}000")),
        table(f"{HEADER},roll,gimbal_pitch", ROW.replace("-49.1", "-5,3,-49.1")),
    ],
    ids=range(15),
)
def test_a_table_as_people_write_it(read, content):
    assert_flight(read(content))


def test_a_whole_flights_export_begins_where_the_camera_ran_for_as_long(read, tmp_path):
    rows = (
        f"{1000 * t},2031-03-04 21:15:{t:02},{latitude_at(t):.6f},-8.25,100,90,2000,0,110,10,-5,3,0,"
        f'{int(2 <= t < 14 or 20 <= t < 24)},76.8,-49.1,2000,"Wind, strong"'
        for t in range(30)
    )
    log = read("\n".join([AIRDATA, *rows]), write_clip(tmp_path / "a.mp4", frames=20))
    assert_flight(log, later_by=20)
    assert (log.at(0, 0).altitude, "20 s after its start" in log.warnings[0]) == (pytest.approx(609.6), True)


@pytest.mark.parametrize("clock", ["22:15:{t:02}", "21:15:{t:02}Z", "23:15:{t:02}+02:00"])
def test_dated_rows_meet_the_drones_clock_across_the_parts_of_a_recording(read, tmp_path, clock):
    parts = [write_clip(tmp_path / f"DJI_203103042215{second}_T.mp4") for second in (10, 12)]
    assert_flight(read(table(row=ROW.replace("{t}", f"2031-03-04 {clock}"), times=range(30)), parts[1], parts), 12)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table().replace("height", "altitude"), "taken as above the sea.*name it height"),
        (table().replace("-49.1", "49.1"), "looking up.*--pitch"),
    ],
    ids=range(2),
)
def test_what_may_be_meant_otherwise_gets_a_warning(read, content, words):
    (warning,) = read(content).warnings
    assert re.search(words, warning)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no column for the time or the latitude"),
        (table("time,x,y,height,yaw,pitch"), "no column for the latitude or the longitude"),
        (HEADER, "no row"),
        (table().replace("30.48", "about 30", 1), "line 2: under 'height'"),
        (table().replace(".", ","), "line 2: found 11 cells under 6 headings"),
        (table().replace("47.500200", "north"), "line 4: under 'latitude', 'north' is not a number"),
        (table(row=ROW.replace("{t}", "03/04/2031 22:15:0{t}")), "the day or the month first"),
        (table(row=ROW.replace("{t}", "{ms}")), "may not be seconds"),
        (table(f"{HEADER},lat", f"{ROW},1"), "both 'latitude' and 'lat'"),
        (table(row="{t},5261000,443000,30,0,-90"), "not on Earth"),
        (table(f"date{HEADER}", ROW.replace("{t}", "47911.9270{t}")), "a spreadsheet has made numbers"),
    ],
    ids=range(11),
)
def test_a_table_that_is_ambiguous_or_wrong_gives_the_cause(read, content, words):
    with pytest.raises(SourceError, match=rf"log\.csv.*{words}"):
        read(content)


def test_a_log_of_another_day_is_refused(read, tmp_path):
    content = table(row=ROW.replace("{t}", "2031-03-09 10:00:{t:02}"), times=range(30))
    with pytest.raises(SourceError, match="but the video begins at 2031-03-04 22:15:10"):
        read(content, write_clip(tmp_path / "DJI_20310304221510_T.mp4"))
