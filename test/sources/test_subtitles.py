import re
from datetime import timedelta

import pytest

from drone_files import MAVIC_3T, STARTED, as_srt, cues, latitude_at, write_clip
from ir_tracking.core import SourceError
from ir_tracking.sources import open_source
from ir_tracking.sources.telemetry.opening import drone_clock, open_telemetry, telemetry_of
from recordings import mutations
from support import seeds

CLEAN = as_srt(cues())
H20N = (
    '<font size="28">SrtCnt : 1, DiffTime : 36ms\n[fnum: 1.0] [focal_len: 52.00] [dzoom: 1.79] \n'
    "[latitude: {latitude:.6f}] [longitude: -8.250000] [rel_alt: 45.500 abs_alt: 610.250] \n"
    "[drone_yaw: -19.8 drone_pitch: -3.3 drone_roll: 2.0] \n[gb_yaw: 76.8 gb_pitch: -49.1 gb_roll: 0.0] \n\n"
    "0\n[dzoom_ratio: 17871, delta:0] </font>"
)
AUTEL = (
    "HOME(W: 8.100000, N: 47.100000) {clock:%Y-%m-%d %H:%M:%S}\nGPS(W: 8.250000, N: {latitude:.6f}, 610.25m)\n"
    "ISO:100 SHUTTER:400 EV:0.0 F-NUM:2.8\nF.PRY (0.6°, 1.2°, -31.2°), G.PRY (-49.1°, 0.0°, 76.8°)"
)
PHANTOM = (
    "F/5.6, SS 400, ISO 100, EV 0, RTK (-8.250000, {latitude:.6f}, 15), HOME (-8.1, 47.1, 57.98m), D 698.70m, "
    "H 45.50m, H.S 0.00m/s, V.S 0.00m/s, F.PRY (2.7°, -7.0°, 10.1°), G.PRY (-49.1°, 0.0°, 76.8°)"
)
PLACE = "[latitude : {latitude:.6f}] [longtitude : -8.250000] "
BODY = "[Drone: Yaw:-146.0, Pitch:-0.6, Roll:1.3]"


@pytest.fixture
def read(tmp_path):
    def read(content, name="log.srt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_telemetry(None, tmp_path / name)

    return read


def pose_at(log, seconds):
    return log.at(round(seconds * 5), round(seconds * 1e9))


@pytest.mark.parametrize("is_localised", [False, True])
@pytest.mark.parametrize(
    ("layout", "expected"),  # height, altitude, yaw, pitch, roll, focal length and zoom
    [
        (MAVIC_3T, (45.5, 610.25, 76.8, -49.1, 0, 40, 1)),
        (H20N, (45.5, 610.25, 76.8, -49.1, 0, 52, 1.79)),
        (AUTEL, (None, 610.25, 76.8, -49.1, 0, None, 1)),
        (PHANTOM, (45.5, None, 76.8, -49.1, 0, None, 1)),
        (f"{PLACE}[altitude: 610.25] {BODY}", (None, 610.25, -146, None, 0, None, 1)),
        (f"{PLACE}{BODY} [Gimbal: Yaw:76.8, Pitch:-49.1, Roll:0.5]", (None, None, 76.8, -49.1, 0.5, None, 1)),
        (f"[focal_len : 240] [dzoom_ratio: 20000, delta:0],{PLACE}", (None, None, None, None, 0, 24, 2)),
        ("GPS({latitude:.5f},-8.25000,0.0M) BAROMETER:45.5M", (45.5, None, None, None, 0, None, 1)),
        ("HOME(-8.1,47.1)\nGPS(-8.25000,{latitude:.5f},16) Hb:45.5 Hs:1.9", (45.5, None, None, None, 0, None, 1)),
    ],
)
def test_each_layout_also_in_capitals_with_decimal_commas(read, layout, expected, is_localised):
    text = as_srt(cues(layout))
    log = read(re.sub(r"(?<=\d)\.(?=\d)", ",", text).upper() if is_localised else text)
    pose = pose_at(log, 1.1)
    assert pose[:2] == pytest.approx((latitude_at(1.1), -8.25), abs=1e-8)
    assert (pose[2:9], log.warnings) == (pytest.approx(expected), [])


def test_a_number_beyond_ninety_is_the_longitude_wherever_it_stands(read):
    assert pose_at(read(as_srt(cues("GPS(39.9062,116.3913,16)"))), 1)[:2] == (39.9062, 116.3913)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.replace("\n", "\r\n").encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n\n", "\n"),
        CLEAN.strip(),
        CLEAN + "\0" * 5000,
        re.sub(r"(:\d\d,\d\d\d)", r"\g<1>000", CLEAN),
        "WEBVTT\n\n" + re.sub(r"00:(00:\d\d),", r"\1.", CLEAN),
    ],
    ids=range(10),
)
def test_however_it_was_saved(read, content):
    log, clean = read(content), read(CLEAN)
    assert [pose_at(log, n / 5) for n in range(10)] == [pose_at(clean, n / 5) for n in range(10)]
    assert (pose_at(log, 1.4).clock, log.warnings) == (STARTED + timedelta(seconds=1.4), [])


def test_an_ass_file_beside_the_video(tmp_path):
    texts = [text.replace("\n", "\\N") for text in cues(AUTEL)]
    events = (f"Dialogue: 0,0:00:0{n / 5:.2f},0:00:09.00,Default,,0,0,0,,{text}\n" for n, text in enumerate(texts))
    (tmp_path / "IRX_0001.ASS").write_text("[Script Info]\n\n[Events]\n" + "".join(events), "utf-8")
    pose = pose_at(open_telemetry(write_clip(tmp_path / "IRX_0001.MP4")), 1.2)
    assert (pose.latitude, pose.longitude, pose.pitch) == pytest.approx((latitude_at(1.2), -8.25, -49.1), abs=1e-8)


@pytest.mark.parametrize("layout", [MAVIC_3T, "GPS({latitude:.5f},-8.25125,0.0M) BAROMETER:45.5M"], ids=["3T", "300"])
def test_a_cut_anywhere_in_the_last_cue_gives_no_wrong_number(read, layout):
    text = as_srt(cues(layout, count=4))
    clean = pose_at(read(text), 0.6)
    for end in range(text.rindex("\n4\n"), len(text), 3):
        pose = pose_at(read(text[:end]), 0.6)
        assert pose[:9] == pytest.approx(clean[:9], abs=1e-8), text[:end]
    assert "cut short in its last cue, at 0.6 s" in read(text[:-20]).warnings[0]


def test_zeros_are_no_fix_and_only_a_short_loss_is_bridged(read):
    texts = cues(count=60)
    for number in (*range(5), 10, 11, *range(20, 40)):
        texts[number] = re.sub(r"(tude|alt|pitch): [-.0-9]+", r"\1: 0.000", texts[number])
    log = read(as_srt(texts))
    assert [pose_at(log, seconds) for seconds in (0, 0.8, 5, 7.8)] == [None] * 4
    for seconds in (1, 2.2, 8):
        assert pose_at(log, seconds)[:6] == pytest.approx((latitude_at(seconds), -8.25, 45.5, 610.25, 76.8, -49.1))
    assert ("before 1 s" in log.warnings[0], "22 of its entries, first at 2 s" in log.warnings[1]) == (True, True)


def test_fixes_that_no_drone_could_reach_are_left_out(read):
    texts = cues(count=40)
    for number in (0, 1, 20):
        texts[number] = texts[number].replace("-8.25", "-8.35")
    log = read(as_srt(texts))
    assert (pose_at(log, 0), pose_at(log, 4)[:2]) == (None, pytest.approx((latitude_at(4), -8.25), abs=1e-8))
    assert log.warnings == [
        f"{log.name} jumps further than a drone can fly, first at 0 s; those positions are left out"
    ]


def test_a_position_that_is_renewed_less_often_than_the_frames_moves_smoothly(read):
    log = read(as_srt([text for text in cues(count=10, rate=10) for _ in range(3)], rate=30))
    found = [log.at(n, round(n / 30 * 1e9)).latitude for n in range(30)]
    assert found == pytest.approx([latitude_at(n / 30) for n in range(30)], abs=2e-7)


def test_angles_and_longitudes_turn_the_short_way_and_a_flipped_gimbal_is_upright(read):
    layout = "[latitude: 1.0] [longitude: {}] [gb_yaw: {} gb_pitch: -89.0 gb_roll: {}]"
    log = read(as_srt([layout.format(179.99999, 178, 0), layout.format(-179.99997, 4, 180)]))
    pose = log.at(0, 10**8)
    assert (pose.longitude, pose.yaw, pose.pitch, pose.roll) == pytest.approx((-179.99999, -179, -90, 0), abs=1e-7)


def test_a_focal_length_that_follows_the_zoom_is_taken_without_it(read):
    zoomed = MAVIC_3T.replace("40.00", "80.00").replace("1.00", "2.00")
    log = read(as_srt(cues(count=5) + cues(zoomed, count=5, start=1)))
    assert [pose_at(log, seconds)[7:9] for seconds in (0.8, 1)] == [(40, 1), (40, 2)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty or damaged"),
        (as_srt(["Good evening.", "Is it?"]), "not a drone's"),
        (as_srt(["FrameCnt : 1 [iso : 100]"] * 3), "logs none.*--telemetry"),
        (re.sub(r"tude: [-.0-9]+", "tude: 0.000000", CLEAN), "no satellite fix"),
        (CLEAN.replace("latitude: 47", "latitude: 147"), "not on Earth"),
        (CLEAN + CLEAN, "the time goes back"),
        (CLEAN[:150], "cut short"),
    ],
    ids=range(7),
)
def test_subtitles_without_a_position_give_the_cause(read, content, words):
    with pytest.raises(SourceError, match=rf"log\.srt.*{words}"):
        read(content)


def test_damage_gives_a_log_or_a_clear_error(read):
    outcomes = set()
    for rng in seeds(1):
        for content in mutations(CLEAN.encode(), rng, 40):
            try:
                outcomes.add(type(pose_at(read(content), 1)).__name__)
            except SourceError:
                outcomes.add("refused")
    assert "DronePose" in outcomes


@pytest.mark.parametrize("name", ["DJI_0001_T.SRT", "dji_0001_t.Srt", "DJI_0001_T.MP4.srt"])
def test_subtitles_are_found_beside_a_video(tmp_path, name):
    video = write_clip(tmp_path / "DJI_0001_T.MP4")
    assert open_telemetry(video) is None
    (tmp_path / name).write_text(CLEAN)
    assert telemetry_of(open_source(video)).files == [tmp_path / name]


@pytest.mark.parametrize(("name", "layout"), [("a.mp4", MAVIC_3T), ("a.MOV", AUTEL), ("a.mkv", H20N)], ids=range(3))
def test_a_stream_in_the_video_even_beside_an_empty_file(tmp_path, name, layout):
    video = write_clip(tmp_path / name, stream_of=cues(layout))
    video.with_suffix(".SRT").touch()
    log = telemetry_of(source := open_source(video))
    found = [log.at(index, sample.stamp_ns).latitude for index, sample in source.read()]
    assert (found, log.warnings) == (pytest.approx([latitude_at(n / 5) for n in range(10)], abs=1e-8), [])
    assert drone_clock(video) == (None if layout == H20N else 1930428900)


def test_subtitles_that_end_early_say_so(tmp_path):
    (tmp_path / "a.srt").write_text(CLEAN)
    log = open_telemetry(write_clip(tmp_path / "a.mp4", frames=25))
    assert (pose_at(log, 4), "the other frames have no position" in log.warnings[0]) == (None, True)


def test_the_visible_cameras_subtitles_get_a_warning_about_the_lens(tmp_path):
    (tmp_path / "a_V.srt").write_text(CLEAN.replace("[focal_len: 40", "[iso: 100] [focal_len: 24"))
    (warning,) = open_telemetry(write_clip(tmp_path / "a_T.mp4"), tmp_path / "a_V.srt").warnings
    assert "--focal-length" in warning


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("MAVIC3.srt", (3.5, -3.5)),
        ("air2s.srt", (41.5, 2.5)),
        ("matrice_300.srt", (36.5, -6.5)),
        ("mavic_mini.SRT", (48.5, -121.5)),
        ("mavic_pro.SRT", (-20.5, 149.5)),
        ("p4_rtk.SRT", (-34.5, -58.5)),
    ],
)
def test_real_subtitles(data, name, place):
    log = open_telemetry(None, data / "drones/subtitles" / name)
    assert (log.at(0, 0)[:2], len(log.times), log.warnings) == (pytest.approx(place, abs=0.002), 12, [])
