"""`survey`, and `track` with a drone's telemetry, on generated cards."""

import json
import shutil
from dataclasses import replace
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from commands import call_command
from ir_tracking.runner.survey import plan as planning
from ir_tracking.runner.survey import survey_cards
from ir_tracking.sources import Interrupted, open_source
from ir_tracking.sources.generated.card import TINY_PLAN, write_card
from recordings import pyav, write_video
from support import blocks_of, read_rows

PLAN = replace(TINY_PLAN, rate=5, relief=5, yaw_error=25, terrain=True, photographs=2)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    pyav()
    folder = tmp_path_factory.mktemp("first")
    truth = write_card(folder / "card", PLAN)
    before = files_in(folder / "card")
    done = call_command("survey", "card", "--jobs", 1, cwd=folder)
    assert (done.returncode, files_in(folder / "card")) == (0, before), done.stderr
    return SimpleNamespace(folder=folder, truth=truth, output=done.stdout)


@pytest.fixture
def again(first_run, tmp_path):
    """A copy of the card and of its survey, so that only what a test changes is searched."""
    shutil.copytree(first_run.folder, tmp_path, dirs_exist_ok=True)

    def survey(*flags, status=0):
        done = call_command("survey", *flags, "--jobs", 1, cwd=tmp_path)
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    survey.videos = [tmp_path / video.relative_to(first_run.folder) for video in first_run.truth.videos]
    return survey


def files_in(folder):
    return {file: file.stat().st_mtime_ns for file in folder.rglob("*")}


def points_in(folder):
    features = json.loads((folder / "finds.geojson").read_text())["features"]
    return [each for each in features if each["geometry"] and each["geometry"]["type"] == "Point"]


def assert_everyone_is_found(folder, truth):
    points = points_in(folder)
    distances = np.array([truth.distances(*point["geometry"]["coordinates"][::-1]) for point in points])
    assert sorted(distances.argmin(axis=1)) == list(range(PLAN.people))
    assert (distances.min(axis=1) < 1.5).all()
    assert all(3 < point["properties"]["error_radius"] < 8 for point in points)


def test_a_card_gives_each_person_once_with_the_yaw_corrected(first_run):
    assert_everyone_is_found(first_run.folder / "survey", first_run.truth)
    assert "2 thermal videos (0:08, joined into 1 recording) and 2 photographs" in first_run.output
    assert "_V.MP4: " in first_run.output
    assert any(f"yaw was off by {degrees}°" in first_run.output for degrees in (24, 25, 26))
    assert {file.suffix for file in (first_run.folder / "survey").glob("[!.]*")} == {
        ".html",
        ".geojson",
        ".kml",
        ".gpx",
        ".csv",
    }


def test_the_manuals_program_lists_the_places(again, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "survey").rename("ridge")
    exec(*blocks_of("docs/cards.md", "python"), {})
    assert capsys.readouterr().out.count("Position(") == PLAN.people


def test_a_terrain_model_needs_no_second_search(again, first_run, tmp_path):
    assert "Reusing 3 of 3" in again("card", "--terrain", "card.terrain.tif")
    assert_everyone_is_found(tmp_path / "survey", first_run.truth)
    assert "terrain" in (tmp_path / "survey" / "finds.csv").read_text()


def test_what_the_telemetry_lacks_is_named_and_can_be_given(again, first_run, tmp_path):
    for video in again.videos:
        subtitles = video.with_suffix(".SRT")
        subtitles.write_text(subtitles.read_text().replace("gb_pitch", "unknown"))
    output = again(*again.videos, "--output", "survey")
    assert "4 have no place" in output
    assert "lacks the camera's pitch (--pitch" in output
    assert (len(read_rows(tmp_path / "survey" / "finds.csv")), points_in(tmp_path / "survey")) == (4, [])
    assert "Reusing 2 of 2" in again(*again.videos, "--pitch", PLAN.pitch)
    assert_everyone_is_found(tmp_path / "survey", first_run.truth)


def test_a_flight_log_serves_a_split_recording_but_not_two(again, first_run, tmp_path):
    poses = [(time, first_run.truth.pose(time)) for time in np.arange(0, 8.5, 0.25)]
    rows = [f"{time},{p.latitude:.8f},{p.longitude:.8f},{p.height},{p.yaw},{p.pitch}" for time, p in poses]
    (tmp_path / "log.csv").write_text("\n".join(["time,lat,lon,height,yaw,pitch", *rows]))
    for video in again.videos:
        video.with_suffix(".SRT").unlink()
    assert "the video has no telemetry beside it or in it (--telemetry)" in again("card")
    again("card", "--telemetry", "log.csv", "--focal-length", 40)
    assert_everyone_is_found(tmp_path / "survey", first_run.truth)
    whole = again.videos[0].read_bytes()
    again.videos[0].write_bytes(whole[:5000])
    assert "which cannot be read, or of" in again("card", "--telemetry", "log.csv", status=1)
    again.videos[0].write_bytes(whole)
    again.videos[1].rename(again.videos[1].with_name("later_T.MP4"))
    assert "does not say whether it is of" in again("card", "--telemetry", "log.csv", status=1)


def test_given_subtitles_go_with_the_part_whose_clock_they_have(again, first_run, tmp_path):
    again.videos[1].with_suffix(".SRT").rename(tmp_path / "second.srt")
    assert f"{again.videos[1].name}, could give no place" in again("card")
    again("card", "--telemetry", "second.srt")
    assert_everyone_is_found(tmp_path / "survey", first_run.truth)


def test_another_card_costs_no_second_search_of_the_first(again, tmp_path):
    (tmp_path / "frames").mkdir()
    for number, sample in enumerate(open_source(again.videos[0])):
        cv2.imwrite(str(tmp_path / "frames" / f"{number}.png"), sample.image)
    output = again("frames")
    assert all(text in output for text in ("will replace survey/survey.html", "taken for a video at 30 Hz"))
    assert 0 < len(read_rows(tmp_path / "survey" / "finds.csv")) <= PLAN.people
    assert "Reusing 4 of 4" in again("card", "frames")


def test_damaged_files_are_listed_and_the_rest_is_searched(again, tmp_path):
    video, photograph = again.videos[1], next((tmp_path / "card").rglob("*.JPG"))
    video.write_bytes(video.read_bytes()[:5000])
    photograph.write_bytes(photograph.read_bytes()[:20])
    output = again("card")
    assert "2 files were not searched" in output
    assert all(f"{file.name}: " in output.partition("Not searched")[2] for file in (video, photograph))
    assert points_in(tmp_path / "survey")


def test_what_is_refused_leaves_the_last_survey_whole(again, tmp_path):
    before = files_in(tmp_path)
    assert "nothing is written to a card" in again("card", "--output", "card/out", status=1)
    assert "nothing is written to a card" in again(again.videos[0], "--output", "card/DCIM/out", status=1)
    assert "does not exist" in again("no_card", status=1)
    assert "--search-rate must be" in again("card", "--search-rate", "nan", status=1)
    assert "no.tif" in again("card", "--terrain", "no.tif", status=1)
    assert files_in(tmp_path) == before
    (tmp_path / "other").mkdir()
    assert "found no thermal video or photograph" in again("other", status=1)
    (tmp_path / "other" / "DJI_0001_T.MP4").write_bytes(bytes(99))
    assert "nothing in other could be searched: DJI_0001_T.MP4" in again("other", status=1)
    write_video(
        tmp_path / "other" / "DJI_0001_T.MP4",
        images=[pyav().VideoFrame.from_ndarray(np.zeros((64, 80), np.uint8), "gray")] * 60,
    )
    assert "frozen or blank throughout" in again("other", "--output", "blank", status=1)
    assert not (tmp_path / "blank" / "survey.html").exists()
    assert files_in(tmp_path / "survey").items() <= before.items()


def test_a_survey_goes_on_after_an_interruption_and_jobs_do_not_change_it(first_run, tmp_path):
    card, starts = first_run.folder / "card", []
    with pytest.raises(Interrupted):
        survey_cards(card, tmp_path, jobs=1, should_stop=lambda: any(tmp_path.glob(".searched/*.piece")))
    assert not (tmp_path / "survey.html").exists()
    survey_cards(card, tmp_path, jobs=2, on_start=starts.append)
    assert (starts[0].reused, starts[0].pieces) == (1, 3)
    assert points_in(tmp_path) == points_in(first_run.folder / "survey")


def test_a_broken_checkpoint_is_searched_again_on_a_dask_cluster(again, first_run, tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is an extra")
    piece = min((tmp_path / "survey" / ".searched").iterdir(), key=lambda file: file.stat().st_size)
    piece.write_bytes(piece.read_bytes()[:-50])
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp://", **options) as local:
        done = call_command("survey", "card", "--scheduler", local.scheduler_address, cwd=tmp_path)
    assert "Reusing 2 of 3" in done.stdout, done.stderr
    assert points_in(tmp_path / "survey") == points_in(first_run.folder / "survey")


def test_a_track_goes_on_across_the_seams_of_pieces(first_run, tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "_MAX_PIECE_SECONDS", 2.5)
    video = shutil.copy(first_run.truth.videos[0], tmp_path / "plain.mp4")  # with no places, only boxes can join them
    found = survey_cards(video, tmp_path / "out", jobs=1).report.individuals
    spans = [(each.start, each.end) for individual in found for each in individual.sightings]
    assert len(spans) == len(found) == len({who for time in (1, 2, 3) for who in first_run.truth.boxes(time)})
    assert any(start < 1.5 and end > 2.5 for start, end in spans)


def test_track_places_a_videos_boxes(first_run, tmp_path):
    truth = first_run.truth
    who, box = next(iter(truth.boxes(0).items()))
    flags = "track", truth.videos[0], "--box", ",".join(map(str, box)), "--set", "second_opinion=false"
    done = call_command(*flags, "--geojson", "tracks.geojson", cwd=tmp_path)
    assert "yaw was off by" in done.stdout, done.stderr
    rows = [row for row in read_rows(tmp_path / "tracks.csv") if row["status"] == "tracking"]
    misses = [truth.distances(float(r["latitude"]), float(r["longitude"]), float(r["stamp"]))[who] for r in rows]
    assert len(misses) > 5
    assert max(misses) < 2
    done = call_command(*flags, "--telemetry", "log.csv", "--output", "log.csv", cwd=tmp_path)
    assert (done.returncode, "log.csv" in done.stderr) == (1, True)


def test_track_still_writes_its_rows_when_the_lens_is_unknown(again, tmp_path):
    subtitles = again.videos[0].with_suffix(".SRT")
    subtitles.write_text(subtitles.read_text().replace("focal_len", "unknown"))
    done = call_command("track", again.videos[0], "--box", "99,99,9,9", "--end", 2, cwd=tmp_path)
    assert (done.returncode, "(--focal-length or --fov)" in done.stderr) == (0, True)
    assert [row["latitude"] for row in read_rows(tmp_path / "tracks.csv")] == [""] * 3


def test_legs_out_and_back_show_a_late_log_and_a_tilted_camera(tmp_path):
    pyav()
    plan = replace(TINY_PLAN, videos=0, photographs=16, legs=2, leg_spacing=12, pitch=-90, height=50, walkers=())
    truth = write_card(tmp_path / "card", replace(plan, log_delay=0.8, pitch_error=-1.5))
    times = [truth.duration * (number + 0.5) / 16 for number in range(16)]
    on_legs = [(n, time) for n, time in enumerate(times, 1) if any(a + 1 < time < b - 1 for a, b in truth.flight.legs)]
    boxes = [(number, box) for number, time in on_legs for box in truth.boxes(time).values()]
    (tmp_path / "det.txt").write_text("".join(f"{n},-1,{x},{y},{w},{h},1\n" for n, (x, y, w, h) in boxes))
    done = call_command("track", truth.photographs[0].parent, "--detections", "det.txt", cwd=tmp_path)
    assert "the legs disagreed by" in done.stdout, done.stderr
    rows = read_rows(tmp_path / "tracks.csv")
    assert len(rows) == len(boxes)
    assert (
        np.median([truth.distances(float(row["latitude"]), float(row["longitude"])).min() for row in rows]) < 1.5
    )  # from 5


@pytest.mark.parametrize(("camera", "most"), [("m3t", 0.6), ("m2ea", 1.0)])
def test_real_photographs_agree_on_where_the_ground_is(data, tmp_path, camera, most):
    folder = data / "drones" / "photos" / camera
    ties = np.loadtxt(f"{folder}.ties.txt", delimiter=",")
    (tmp_path / "det.txt").write_text("".join(f"{n:.0f},-1,{x},{y},{w},{h},1\n" for n, _, x, y, w, h, _ in ties))
    assert call_command("track", folder, "--detections", "det.txt", cwd=tmp_path).returncode == 0
    rows = {(int(row["frame"]) + 1, round(float(row["x"]), 1)): row for row in read_rows(tmp_path / "tracks.csv")}
    places = np.array([[float(rows[n, round(x, 1)][f"world_{axis}"]) for axis in "xy"] for n, _, x, *_ in ties])
    in_pairs = places[np.argsort(ties[:, 1], kind="stable")].reshape(-1, 2, 2)
    assert np.median(np.linalg.norm(in_pairs[:, 0] - in_pairs[:, 1], axis=1)) < most
