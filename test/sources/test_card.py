import os
import shutil

import cv2
import numpy as np
import pytest

from drone_files import MAVIC_3T, as_srt, cues, write_clip
from ir_tracking.core import SourceError
from ir_tracking.sources.card import list_card


def put(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(name)


def recorded(file, start, layout=MAVIC_3T, **options):
    """Two seconds of video."""
    write_clip(file, **options).with_suffix(".SRT").write_text(as_srt(cues(layout, start=start)))
    return file


def listed(*paths):
    card = list_card(paths)
    searched = [[card.name_of(part) for part in parts] for parts in card.recordings]
    return [*searched, *map(card.name_of, card.photographs)], {card.name_of(path): why for path, why in card.skipped}


def test_thermal_files_are_taken_and_each_other_one_has_its_reason(tmp_path):
    photographs = ["DJI_0002_THRM.JPG", "DJI_20310304221500_0003_T_point1.jpg", "IRX_0010.JPG"]
    reasons = {
        "DJI_0001_V.MP4": "visible camera; name the file",
        "DJI_0001_V.SRT": "subtitles of no video",
        "dji_0001_s.mp4": "side by side",
        "DJI_0001_T.LRF": "small copy",
        "DJI_0002_WIDE.JPG": "wide camera",
        "DJI_20310304221500_0003_Z_thermal check.JPG": "zoom camera",
        "MAX_0010.JPG": "visible camera",
        "._DJI_0001_T.MP4": "hidden file",
        "notes.txt": "neither",
    }
    put(tmp_path, "dji_0001_t.mp4", "DJI_0001_T.SRT", *photographs, *reasons, ".Trashes/a_T.MP4", "MISC/THM/a_T.JPG")
    searched, skipped = listed(tmp_path)
    assert searched == [["dji_0001_t.mp4"], *photographs]
    reasons |= {".Trashes": "hidden or system", "MISC/THM": "thumbnails"}
    assert {name: reasons[name] in why for name, why in skipped.items()} == dict.fromkeys(reasons, True)
    assert listed(tmp_path / "DJI_0001_V.MP4") == ([["DJI_0001_V.MP4"]], {})


def test_thermal_subtitles_with_no_video_count_as_not_searched(tmp_path):
    put(tmp_path, "DJI_0001_T.SRT", "DJI_0002_V.SRT", "DJI_0003_T.SRT", "DJI_0003_T.MP4", "DJI_0004.SRT")
    assert [file.name for file, _ in list_card([tmp_path]).unreadable] == ["DJI_0001_T.SRT", "DJI_0004.SRT"]


def test_plain_frames_are_one_recording_unless_they_are_unrelated(tmp_path):
    scenes = [
        cv2.resize(each, (160, 120))
        for each in np.random.default_rng(0).integers(256, size=(10, 12, 16), dtype=np.uint8)
    ]
    for folder in ("frames", "stills"):
        (tmp_path / folder).mkdir()
        for number, scene in enumerate(scenes):
            picture = np.roll(scenes[0], number, axis=1) if folder == "frames" else scene
            cv2.imwrite(str(tmp_path / folder / f"{number}.png"), picture)
    assert listed(tmp_path) == ([["frames"], *(f"stills/{number}.png" for number in range(10))], {})


def test_a_file_whose_name_says_nothing_is_skipped_only_if_it_is_surely_visible(tmp_path):
    scene = np.random.default_rng(0).integers(256, size=(9, 16, 3), dtype=np.uint8)
    large = cv2.resize(scene, (1600, 896))
    pictures = {"small": scene, "scene": large, "grey": large[..., 0]}
    pictures |= {name: cv2.applyColorMap(large[..., 0], getattr(cv2, f"COLORMAP_{name}")) for name in ("HOT", "JET")}
    for name, picture in pictures.items():
        cv2.imwrite(str(tmp_path / f"{name}.jpg"), picture)
    recorded(tmp_path / "night.mp4", 0, "[iso : 12800] " + MAVIC_3T, frames=1, picture=0 * large)
    searched, skipped = listed(tmp_path)
    assert searched == ["grey.jpg", "HOT.jpg", "JET.jpg", "small.jpg"]
    assert ("in colour" in skipped["scene.jpg"], "visible camera" in skipped["night.mp4"]) == (True, True)


def test_a_terrain_model_among_the_footage_is_no_photograph(tmp_path):
    from terrain_files import write_around_origin

    write_around_origin(tmp_path / "valley.tif", np.hypot, reach=8)
    cv2.imwrite(str(tmp_path / "counts.tif"), np.ones((8, 8), np.uint16))
    assert listed(tmp_path) == (["counts.tif"], {"valley.tif": "a map or a terrain model, and no photograph"})


def test_parts_are_joined_when_one_begins_as_the_other_ends(tmp_path):
    names = ["100MEDIA/DJI_0998_T.MP4", "100MEDIA/DJI_0998_T_001.MP4", "101MEDIA/DJI_0001_T.MP4"]
    for name, start in zip([*names, "101MEDIA/DJI_0002_T.MP4"], (0, 2, 4, 12), strict=True):
        recorded(tmp_path / name, start)
    by_name = [write_clip(tmp_path / f"DJI_203103042300{second}_T.MP4").name for second in (10, 12)]
    searched, skipped = listed(tmp_path)
    assert (sorted(searched), skipped) == ([names, ["101MEDIA/DJI_0002_T.MP4"], by_name], {})


def test_a_card_that_was_copied_twice_is_searched_once(tmp_path):
    video = recorded(tmp_path / "a/DJI_0001_T.MP4", 0)
    (tmp_path / "a/DJI_0002_T.JPG").write_bytes(bytes(20_000))
    (tmp_path / "a/DJI_0003_T.JPG").write_bytes(bytes(10_000) + b"1" + bytes(9_999))
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    shutil.copy(tmp_path / "a/DJI_0002_T.JPG", tmp_path / "a/DJI_0002_T (1).JPG")
    searched, skipped = listed(tmp_path / "a", tmp_path / "b", tmp_path / "a")
    assert searched == [["a/DJI_0001_T.MP4"], "a/DJI_0002_T.JPG", "a/DJI_0003_T.JPG"]
    assert (skipped["b/DJI_0001_T.MP4"], len(skipped)) == ("a copy of a/DJI_0001_T.MP4", 5)

    video.with_suffix(".SRT").write_text(as_srt(cues(start=60)))
    assert listed(tmp_path)[0][:2] == [["a/DJI_0001_T.MP4"], ["b/DJI_0001_T.MP4"]]


def test_a_surveys_output_is_skipped_unless_it_lies_among_the_footage(tmp_path):
    put(tmp_path, "out/survey.html", "out/finds.geojson", "out/.searched/a")
    put(tmp_path, "day/survey.html", "day/finds.geojson", "day/DCIM/b_T.MP4", "day/generated_card/a_T.MP4")
    searched, skipped = listed(tmp_path)
    assert (searched, skipped["out"]) == ([["day/DCIM/b_T.MP4"]], "the output of a survey")


def test_links_lead_to_each_file_once_and_a_broken_one_is_unreadable(tmp_path):
    put(tmp_path, "card/z/a_T.MP4", "beside_T.MP4")
    for name, target in {"loop": ".", "up": "..", "a_T.MP4": "z/a_T.MP4", "gone": "nowhere", "self": "self"}.items():
        (tmp_path / "card" / name).symlink_to(target)
    os.mkfifo(tmp_path / "card/pipe_T.MP4")
    searched, skipped = listed(tmp_path / "card")
    assert (searched, set(skipped)) == ([["z/a_T.MP4"]], {"up", "pipe_T.MP4"})
    assert {path.name for path, _ in list_card([tmp_path / "card"]).unreadable} == {"gone", "self"}


def test_empty_files_are_left_for_the_search_to_report_and_a_missing_card_is_an_error(tmp_path):
    for name in ("a_T.MP4", "b_T.MP4"):
        (tmp_path / name).touch()
    assert listed(tmp_path) == ([["a_T.MP4"], ["b_T.MP4"]], {})
    with pytest.raises(SourceError, match="does not exist"):
        list_card([tmp_path / "card"])
