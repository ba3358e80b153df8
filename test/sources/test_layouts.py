import json
import random
from contextlib import suppress

import cv2
import numpy as np
import pytest

from ir_tracking.core import InputError, SourceError
from ir_tracking.sources import open_source
from ir_tracking.sources.datasets import find_members

THERMAL, VISIBLE = 200, 40
BOX = 10, 20, 30, 15
ANTI_UAV_LABELS = json.dumps({"exist": [1, 0, 0], "gt_rect": [BOX, [], [5, 5, 5, 5]]})


def make(root, files):
    """A number stands for footage of that brightness: a video, or three frames where the name has {}."""
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            (root / name).write_text(content)
        elif "{}" in name:
            for number in (1, 2, 3):
                cv2.imwrite(str(root / name.format(number)), np.full((48, 64), content, np.uint8))
        else:
            writer = cv2.VideoWriter(str(root / name), cv2.VideoWriter_fourcc(*"mp4v"), 20, (64, 48))
            for _ in range(3):
                writer.write(np.full((48, 64, 3), content, np.uint8))
            writer.release()
    return root


LAYOUTS = {
    "LSOTB-TIR": {"s/img/000{}.jpg": THERMAL, "s/groundtruth_rect.txt": "11,21,30,15\n0,0,0,0\nNaN,NaN,NaN,NaN"},
    "in a toolkit": {"s/img/{}.jpg": THERMAL, "tiranno/s.txt": "11\t21\t30\t15\n0 0 0 0\n0 0 0 0"},
    "VOT-TIR": {"s/{}.png": THERMAL, "s/groundtruth.txt": "10,35,10,20,40,20,40,35\n0\nnan,nan,nan,nan"},
    "VOT-RGBT": {"s/color/{}.jpg": VISIBLE, "s/ir/{}.jpg": THERMAL, "s/groundtruth.txt": "10,20,30,15\n0\n0"},
    "RGBT234": {
        "s/infrared/{}i.jpg": THERMAL,
        "s/visible/{}v.jpg": VISIBLE,
        "s/infrared.txt": "10,20,30,15\n0,0,0,0\n0,0,0,0",
        "s/visible.txt": "1,1,9,9",
        "s/init.txt": "1,1,9,9",
    },
    "RGBT210": {"s/infrared/{}.jpg": THERMAL, "s/visible/{}.jpg": VISIBLE, "s/init.txt": "10,20,30,15\nnan\nnan"},
    "GTOT": {
        "s/i/{}i.png": THERMAL,
        "s/v/{}v.png": VISIBLE,
        "s/groundTruth_i.txt": "10 20 40 35\n0 0 0 0\n0 0 0 0",
        "s/groundTruth_v.txt": "1 1 9 9",
        "s/init.txt": "1 1 9 9",
    },
    "Anti-UAV": {"s/IR.mp4": THERMAL, "s/RGB.mp4": VISIBLE, "s/IR_label.json": ANTI_UAV_LABELS, "s/RGB_label.json": ""},
    "Anti-UAV RGBT": {"s/infrared.mp4": THERMAL, "s/visible.mp4": VISIBLE, "s/infrared.json": ANTI_UAV_LABELS},
    "Anti-UAV410": {"s/00000{}.jpg": THERMAL, "s/IR_label.json": ANTI_UAV_LABELS},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_thermal_frames_and_the_same_boxes(tmp_path, layout):
    (member,) = find_members(make(tmp_path, LAYOUTS[layout]))
    for source in (open_source(tmp_path / "s"), member.open()):
        assert (source.name, source.labels) == ("s", [BOX, None, None])
        assert [sample.image.mean() for sample in source] == pytest.approx([THERMAL] * 3, abs=8)


@pytest.mark.parametrize(
    ("place", "frames", "box"),
    [
        ("gtot/Quarreling", "i", (199, 108, 17, 46)),
        ("ptb_tir/airplane", "img", (419, 135, 53, 130)),
        ("rgbt234/aftertree", "infrared", (394, 60, 20, 47)),
        ("vot/horse", "horse", (257.53, 159, 55.78, 59.89)),
    ],
)
def test_real_samples(data, place, frames, box):
    source = open_source(data / "layouts" / place)
    assert (source.files[0].parent.name, len(list(source)), len(source.labels)) == (frames, 3, 3)
    assert source.labels[0] == pytest.approx(box)


def test_otb_has_sequences_with_two_targets_or_an_empty_first_one(tmp_path):
    files = {"Jogging/groundtruth_rect.1.txt": "2,2,9,9", "Human4/groundtruth_rect.1.txt": "\n"}
    for name in ("Jogging", "Human4"):
        files |= {f"{name}/img/{{}}.jpg": THERMAL, f"{name}/groundtruth_rect.2.txt": "3,3,9,9"}
    members = find_members(make(tmp_path, files))
    assert [(one.name, one.open().labels[0].x) for one in members] == [
        ("Human4", 2),
        ("Jogging.1", 1),
        ("Jogging.2", 2),
    ]
    assert "labels for 2 targets; taking groundtruth_rect.1.txt" in open_source(tmp_path / "Jogging").warnings[0]


def test_otbs_tiger1_starts_at_its_sixth_frame(tmp_path):
    make(tmp_path, {"Tiger1/groundtruth_rect.txt": "1,1,2,2\n" * 354, "Tiger1/img/Thumbs.db": ""})
    for number in range(1, 355):
        (tmp_path / f"Tiger1/img/{number:04}.jpg").touch()
    source = open_source(tmp_path / "Tiger1")
    assert (source.first_label, source.unlabelled, len(source.labels)) == ((5, (0, 0, 2, 2)), [range(5)], 354)


def test_the_labels_of_otbs_david_begin_at_frame_300(tmp_path):
    make(tmp_path, {"David/groundtruth_rect.txt": "1,1,2,2\n" * 471, "David/img/Thumbs.db": ""})
    for number in range(1, 771):
        cv2.imwrite(str(tmp_path / f"David/img/{number:04}.png"), np.full((2, 2), number, np.uint16))
    source = open_source(tmp_path / "David")
    assert [sample.image[0, 0] for sample in source] == list(range(300, 771))
    assert source.notes(471) == []


@pytest.mark.parametrize(
    ("sequence", "more", "attributes"),
    [
        ("sequences/s", {"anno/att/s.txt": "0,0,1" + ",0" * 12 + ",1"}, {"distractor": None, "hand-held": None}),
        ("tirsequences/s", {"tiranno/att/s.txt": "0,0,1" + ",0" * 7}, {"scale variation": None}),
        (
            "test/s",
            {"test/s/IR_label.json": ANTI_UAV_LABELS, "annos/test/att/s.txt": "1" + ",0" * 9},
            ["thermal crossover"],
        ),
        ("car_D_002", {}, {"drone-mounted": None}),
        ("s", {"s/camera_motion.tag": "0\n1\n1\n", "s/occlusion.label": "0\n0\n0\n"}, {"camera motion": [1, 2]}),
        ("s", {"s/attributes.txt": "night, light rain\r\n"}, {"night": None, "light rain": None}),
    ],
)
def test_attributes(tmp_path, sequence, more, attributes):
    make(tmp_path, {f"{sequence}/img/{{}}.png": THERMAL, f"{sequence}/groundtruth_rect.txt": "1,1,9,9", **more})
    expected = attributes if isinstance(attributes, dict) else dict.fromkeys(attributes)
    assert open_source(tmp_path / sequence).attributes == expected


def test_vot_states_its_rate(tmp_path):
    make(tmp_path, {"color/{}.jpg": THERMAL, "sequence": "channels.color=color/%08d.jpg\nfps=9\n"})
    assert (open_source(tmp_path).rate, open_source(tmp_path, 5).rate) == (9, 5)


def test_labels_beside_a_video_or_named(tmp_path):
    make(tmp_path, {"a.mp4": THERMAL, "a.groundtruth.csv": "1,2,3,4", "mine.txt": "5,6,7,8"})
    assert open_source(tmp_path / "a.mp4").labels == [(1, 2, 3, 4)]
    assert open_source(tmp_path / "a.mp4", labels=tmp_path / "mine.txt").labels == [(5, 6, 7, 8)]


def test_a_dataset_is_searched_at_any_depth_past_clutter_and_circles(tmp_path):
    files = {"notes.txt": "", "__MACOSX/a/groundtruth.txt": "", "bare/img/{}.png": THERMAL, "clip.mp4": THERMAL}
    for name in ("day/s10", "day/s2", "night/far/s2"):
        files |= {f"{name}/{{}}.png": THERMAL, f"{name}/groundtruth.txt": "1,1,9,9"}
    (make(tmp_path, files) / "day" / "up").symlink_to(tmp_path)
    assert [(member.name, member.is_unlabelled()) for member in find_members(tmp_path)] == [
        ("bare", True),
        ("clip.mp4", True),
        ("day/s2", False),
        ("day/s10", False),
        ("night/far/s2", False),
    ]
    with pytest.raises(SourceError, match=r"but sequences; name one, such as .*s2$"):
        open_source(tmp_path / "day")
    assert open_source(tmp_path / "night" / "far").name == "s2"


@pytest.mark.parametrize(("labels", "note"), [(2, "are not scored"), (5, "the last labels are unused")])
def test_more_frames_than_labels_or_fewer_is_noted(tmp_path, labels, note):
    source = open_source(make(tmp_path, {"{}.png": THERMAL, "groundtruth.txt": "1,1,9,9\n" * labels}))
    (found,) = source.notes(len(list(source)))
    assert f"has 3 frames and {labels} labels" in found
    assert found.endswith(note)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "is not JSON"),
        ("[" * 100000, "is not JSON"),
        ("[]", "needs a list gt_rect"),
        ('{"gt_rect": [[1, 2, 3, 4]], "exist": []}', "each of the 1 entries"),
        ('{"gt_rect": [[1, 2, 3, 4], [1, 2, 3]]}', "frame 1: found 3 numbers"),
        ('{"gt_rect": [[1, 2, 3, null]]}', "frame 0: 'None' is not a number"),
    ],
    ids=range(6),
)
def test_bad_json_labels_are_named(tmp_path, text, message):
    with pytest.raises(SourceError, match=message):
        open_source(make(tmp_path, {"{}.png": THERMAL, "IR_label.json": text}))


def test_a_shuffle_of_layouts_with_garbled_labels_gives_boxes_or_an_input_error(tmp_path):
    rng, opened = random.Random(0), 0
    pool = [item for files in LAYOUTS.values() for item in files.items() if not item[0].endswith(".mp4")]
    pool += [("s/a.tag", "1\n0"), ("anno/att/s.txt", "1" + ",0" * 9), ("s/sequence", "fps=9"), ("s/ir.mp4/a", "")]
    for number in range(120):
        files = {
            name: "".join(rng.choice('0,;-e"[ \n\0') if rng.random() < 0.04 else letter for letter in content)
            if isinstance(content, str)
            else content
            for name, content in rng.sample(pool, 4)
        }
        for member in find_members(make(tmp_path / str(number), files)):
            with suppress(InputError):
                boxes = [sample.truth for sample in member.open() if sample.truth]
                assert all(np.isfinite(box).all() and min(box.w, box.h) > 0 for box in boxes)
                opened += bool(boxes)
    assert opened > 10
