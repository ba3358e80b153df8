import cv2
import numpy as np
import pytest

from ir_tracking.core import SourceError
from ir_tracking.sources import open_source
from ir_tracking.sources.frames.continuity import are_unrelated
from ir_tracking.sources.frames.photograph import read_photograph
from photo_files import ground, write_photo

SCENE = ground(size=(640, 512), spots=[(200, 300)])
COUNTS = 19000 + 4 * SCENE.astype(np.uint16)
ARCTIC = (0, 0, 255), (0, 130, 120), (90, 227, 18), (255, 255, 0), (255, 0, 0), (255, 0, 230), (255, 255, 255)
MEDICAL = (206, 0, 125), (215, 0, 245), (0, 0, 255), (0, 255, 255), (0, 255, 0), (255, 255, 0), (255, 0, 0)
TINT = (0, 0, 0), (127, 127, 127), (255, 255, 255), (255, 0, 0)
HOT = (0, 0, 0), (255, 0, 0), (255, 255, 0), (255, 255, 255)


def painted(levels, path):
    return np.dstack([np.interp(levels, np.linspace(0, 255, len(path)), each) for each in np.transpose(path)[::-1]])


@pytest.mark.parametrize("picture", [SCENE, 255 - SCENE, cv2.applyColorMap(SCENE, cv2.COLORMAP_TWILIGHT)])
def test_raw_counts_are_taken_whatever_the_palette(tmp_path, picture):
    np.testing.assert_array_equal(read_photograph(write_photo(tmp_path / "a.jpg", picture, counts=COUNTS)), COUNTS)


@pytest.mark.parametrize(
    ("picture", "zoom", "place"),
    [
        (cv2.resize(SCENE, None, fx=2, fy=2), 1.0, (400.5, 600.5)),
        (cv2.resize(SCENE[128:384, 160:480], None, fx=2, fy=2), 2.0, (80.5, 344.5)),
        (np.roll(SCENE, 5, axis=0), 1.0, (200, 305)),
    ],
)
def test_raw_counts_are_given_in_the_pictures_pixels(tmp_path, picture, zoom, place):
    read = read_photograph(write_photo(tmp_path / "a.jpg", picture, counts=COUNTS, exposure={0xA404: zoom}))
    assert read.shape == picture.shape
    assert np.argwhere(read > 19700).mean(axis=0)[::-1] == pytest.approx(place, abs=0.5)


def test_counts_that_show_something_else_are_not_taken(tmp_path):
    read = read_photograph(write_photo(tmp_path / "a.jpg", SCENE, counts=COUNTS[::-1]))
    np.testing.assert_allclose(read, SCENE, atol=12)


@pytest.mark.parametrize("path", [ARCTIC, MEDICAL, TINT, HOT])
def test_false_colour_goes_back_to_intensity(tmp_path, path):
    levels = np.tile(np.linspace(0, 255, 160), (128, 1))
    levels[:40] = np.random.default_rng(0).integers(256, size=(10, 40)).repeat(4, 0).repeat(4, 1)  # sharp edges
    read = read_photograph(write_photo(tmp_path / "a.jpg", painted(levels, path).astype(np.uint8)))
    assert (np.diff(read[60:].mean(axis=0)[4::15]) > 0).all()


@pytest.mark.parametrize("filling", [b"\0", b"\xff", b""])
def test_a_photograph_that_is_partly_lost_is_refused(tmp_path, filling):
    content = (file := write_photo(tmp_path / "a.jpg")).read_bytes()
    file.write_bytes(content[:-2000] + (filling and filling * 512 + content[-1488:]))
    with pytest.raises(SourceError, match=r"a\.jpg is damaged"):
        read_photograph(file)


@pytest.mark.parametrize("options", [{"optimize": True}, {"progressive": True}])
def test_a_flat_picture_is_not_taken_for_damage(tmp_path, options):
    file = write_photo(tmp_path / "a.jpg", np.full((512, 640), 128, np.uint8), **options)
    assert bytes(512) in file.read_bytes()
    assert (read_photograph(file) == 128).all()


def test_a_folder_gives_its_thermal_photographs_at_the_cameras_times(tmp_path):
    for name, second in {"DJI_0001_T": 10, "DJI_0001_V": 10, "DJI_0002_W_point1": 11, "IRX_3": 14, "MAX_3": 14}.items():
        write_photo(tmp_path / f"{name}.JPG", exposure={0x9003: f"2025:01:17 11:13:{second}"})
    (tmp_path / "DJI_0004_T.MP4").write_bytes(b"video")
    source = open_source(tmp_path)
    assert source.are_photographs
    assert [file.stem for file in source.files[: source.length]] == ["DJI_0001_T", "IRX_3"]
    assert [sample.stamp_ns for sample in source] == [0, 4 * 10**9]
    assert "DJI_0004_T.MP4; ir-tracking survey takes both" in source.warnings[0]
    assert "not the 3 in visible light" in source.warnings[1]
    assert "no photograph seems to be thermal" in open_source(tmp_path / "MAX_3.JPG").warnings[0]


def test_a_whole_card_is_referred_to_the_survey(tmp_path):
    (tmp_path / "DCIM" / "100MEDIA").mkdir(parents=True)
    for folder in tmp_path, tmp_path / "DCIM":
        with pytest.raises(SourceError, match="ir-tracking survey"):
            open_source(folder)


@pytest.mark.parametrize(
    ("picture", "expected"),
    [
        (ground, True),
        (lambda number: COUNTS[:128, 12 * number :][:, :160] + 500 * number, False),
        (lambda number: np.random.default_rng(number).integers(90, 99, (128, 160), np.uint8), False),
        (lambda number: np.full((128, 160), number, np.uint8), False),
        (lambda number: cv2.circle(np.zeros((128, 160), np.uint8), (8 + 3 * number, 8), 4, 200, -1), False),
        (lambda number: ground(number // 3), False),
    ],
    ids=["unrelated", "a fast pan", "noise", "blank", "one target", "a cut"],
)
def test_unrelated_pictures_are_told_from_frames(tmp_path, picture, expected):
    for number in range(6):
        cv2.imwrite(str(tmp_path / f"{number}.png"), picture(number))
    assert are_unrelated(sorted(tmp_path.iterdir())) == expected
