from contextlib import suppress
from datetime import datetime

import numpy as np
import pytest
from PIL import Image, ImageOps

from ir_tracking.core import InputError
from ir_tracking.sources.frames.photograph import read_photograph
from ir_tracking.sources.telemetry.photo import is_photograph, read_photo_pose
from photo_files import DJI, GPS, attributes, elements, write_photo
from recordings import mutations
from support import seeds

IN_XMP, IN_EXIF = (47.5, -12.25), (-33.5, 151.25)
PIX4D = '<rdf:Description xmlns:Camera="http://pix4d.com/camera/1.0/">{}</rdf:Description>'
AUTEL = {name.replace("-dji", "").replace("Longi", "Longti"): value for name, value in DJI.items()}
PARROT = {
    "drone-parrot:CameraYawDegree": "30",
    "drone-parrot:CameraPitchDegree": "-70",
    "Camera:Pitch": "20",
    "Camera:AboveGroundAltitude": "121/2",
}
SKYDIO = """<drone-skydio:VehicleOrientationNED drone-skydio:Yaw="5" drone-skydio:Pitch="2"/>
<drone-skydio:CameraOrientationNED drone-skydio:Roll="1" drone-skydio:Pitch="-70" drone-skydio:Yaw="30"/>
<drone-skydio:CameraPositionNED drone-skydio:Z="-60"/><drone-skydio:CameraPositionFLU drone-skydio:Z="60"/>"""
NESTED_SKYDIO = "".join(
    f'<drone-skydio:{name} rdf:parseType="Resource">'
    f"{elements({'drone-skydio:Yaw': yaw, 'drone-skydio:Pitch': pitch})}</drone-skydio:{name}>"
    for name, yaw, pitch in (("CameraOrientationNED", 30, -70), ("CameraOrientationFLU", -5, 70))
)
FLIR = {"Camera:Yaw": "3000/100", "Camera:Pitch": "0/100", "FLIR:MAVVersionID": "0.3.0.0"}
NO_ANGLES = None, None, 0


def dji(**changes):
    return attributes(DJI | {f"drone-dji:{name}": value for name, value in changes.items()})


@pytest.mark.parametrize(
    ("xmp", "place", "height", "angles"),
    [
        (dji(), IN_XMP, 60, (30, -90, 0)),
        (elements(DJI), IN_XMP, 60, (30, -90, 0)),
        (dji(Note="R&D").replace('"', "'").replace(".", ",").replace(" ", "\r\n"), IN_XMP, 60, (30, -90, 0)),
        (dji(GimbalRollDegree=180, GimbalYawDegree=-150), IN_XMP, 60, (30, -90, 0)),
        (dji(GimbalYawDegree=0, GimbalPitchDegree=0), IN_XMP, 60, NO_ANGLES),
        (dji(GpsLatitude=0, GpsLongitude=0, RelativeAltitude="nan"), IN_EXIF, None, (30, -90, 0)),
        (attributes(AUTEL), IN_XMP, 60, (30, -90, 0)),
        (PIX4D.format(elements({"Camera:Yaw": 30, "Camera:Pitch": 20})), IN_EXIF, None, (30, -70, 0)),
        (PIX4D.format(elements({"Camera:Yaw": 0, "Camera:Pitch": 0, "Camera:Roll": 0})), IN_EXIF, None, NO_ANGLES),
        (elements({"Camera:Yaw": 30, "Camera:Pitch": 20}), IN_EXIF, None, NO_ANGLES),
        (PIX4D.format(elements(PARROT)), IN_EXIF, 60.5, (30, -70, 0)),
        (SKYDIO, IN_EXIF, 60, (30, -70, 1)),
        (NESTED_SKYDIO, IN_EXIF, None, (30, -70, 0)),
        (PIX4D.format(elements(FLIR | {"FLIR:MAVRelativeAltitude": "60000/1000"})), IN_EXIF, 60, NO_ANGLES),
        (PIX4D.format(elements(FLIR | {"FLIR:MAVRelativeAltitude": "0/1000"})), IN_EXIF, None, NO_ANGLES),
        ("", IN_EXIF, None, NO_ANGLES),
    ],
    ids=lambda value: str(len(value)) if isinstance(value, str) else "",
)
def test_each_makers_pose(tmp_path, xmp, place, height, angles):
    pose = read_photo_pose(write_photo(tmp_path / "a.jpg", xmp=xmp, gps=GPS))
    assert ((pose.latitude, pose.longitude), pose.height, pose.altitude) == (place, height, 120)
    assert (pose.yaw, pose.pitch, pose.roll) == angles


def test_the_camera_and_the_time_come_from_exif(tmp_path):
    exposure = {0xA405: 40, 0xA404: 2.0, 0x9003: "2025:01:17 11:13:52", 0x9291: "25"}
    pose = read_photo_pose(write_photo(tmp_path / "a.jpg", tags={0x110: "M3T"}, exposure=exposure))
    assert (pose.model, pose.focal_length, pose.zoom) == ("M3T", 40, 2)
    assert pose.clock == datetime(2025, 1, 17, 11, 13, 52, 250_000)


def test_the_angles_are_those_of_the_picture_as_it_is_turned(tmp_path):
    for orientation, roll in {1: 0, 2: None, 3: 180, 4: None, 5: None, 6: -90, 7: None, 8: 90}.items():
        file = write_photo(tmp_path / "a.jpg", xmp=dji(GimbalPitchDegree=-45), tags={0x112: orientation})
        with Image.open(file) as stored:
            np.testing.assert_allclose(read_photograph(file), ImageOps.exif_transpose(stored), atol=2)
        assert read_photo_pose(file)[4:7] == (NO_ANGLES if roll is None else (30, -45, roll))


def test_a_drones_picture_before_its_first_fix_is_a_photograph_with_no_pose(tmp_path):
    for xmp in dji(GpsLatitude=0, GpsLongitude=0), dji(GpsStatus="Invalid"), dji(GpsLatitude=91):
        file = write_photo(tmp_path / "a.jpg", xmp=xmp)
        assert (is_photograph(file), read_photo_pose(file)) == (True, None)
    assert not is_photograph(write_photo(tmp_path / "a.jpg", xmp=""))


def test_damaged_headers_give_a_possible_pose_or_none(tmp_path):
    content, poses = (file := write_photo(tmp_path / "a.jpg", gps=GPS, exposure={0xA405: 40})).read_bytes(), []
    for rng in seeds(1):
        for changed in mutations(content, rng, 100, reach=600):
            file.write_bytes(changed)
            poses += filter(None, [read_photo_pose(file)])
            with suppress(InputError):
                assert read_photograph(file).ndim == 2
    assert poses
    assert all(abs(pose.latitude) <= 90 and abs(pose.longitude) <= 180 for pose in poses)
