import pytest

from ir_tracking.core import Box, SourceError
from ir_tracking.sources import open_source
from ir_tracking.sources.labels.mot import read_detections

READERS = [read_detections, lambda file: open_source("generated", labels=file)]


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1 -1 0.14 0.19 0.09 0.125 0.9 0 -1\n2 -1 0.15 0.19 0.09 0.125 0.9 0 -1\n", "fractions of the frame"),
        ("frame;id;x;y;w;h\r\n1;1;0,14;0,19;0,09;0,125\r\n2;1;0;0;1;1\r\n", "fractions of the frame"),
        ("0 0.1875 0.25 0.09375 0.125\n0 0.19 0.25 0.09375 0.125\n", "YOLO"),
        ("\ufeff0 0.1875 0.25 0.09375 0.125 0.9\r\n2 0.19 0.25 0.09375 0.125 0.8\r\n", "YOLO"),
        ("0 0.1875 0.25 0.09375 0.125 0.9 1\n", "YOLO"),
    ],
)
def test_boxes_in_fractions_are_refused_as_what_they_are(tmp_path, read, content, cause):
    (file := tmp_path / "boxes.txt").write_bytes(content.encode())
    with pytest.raises(SourceError, match=cause):
        read(file)


def test_one_targets_labels_in_fractions_are_refused(tmp_path):
    (file := tmp_path / "boxes.txt").write_text("0.14,0.19,0.09,0.125\nnan,nan,nan,nan\n")
    with pytest.raises(SourceError, match="fractions of the frame"):
        open_source("generated", labels=file)


def test_a_tiny_box_in_the_corner_is_in_pixels_if_others_are(tmp_path):
    (file := tmp_path / "det.txt").write_text("1,-1,0.5,0.5,0.5,0.5,1\n2,-1,10,20,30,40,1\n")
    assert read_detections(file).by_frame[0][0].box == Box(0.5, 0.5, 0.5, 0.5)
