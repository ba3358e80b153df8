"""The files of a generated card."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from datetime import timedelta
from fractions import Fraction
from pathlib import Path

import cv2
import numpy as np

from ir_tracking.core import Array, OutputError
from ir_tracking.core.optional import require_pyav
from ir_tracking.geometry.terrain.raster import import_rasterio
from ir_tracking.sources.generated.card import dji
from ir_tracking.sources.generated.card.camera import Camera
from ir_tracking.sources.generated.card.flight import Flight
from ir_tracking.sources.generated.card.land import Land
from ir_tracking.sources.generated.card.plan import FlightPlan
from ir_tracking.sources.generated.card.truth import CardTruth

_USUAL_PLAN = FlightPlan()
_VISIBLE_SIZE, _VISIBLE_FRAMES = (320, 180), 3
_TERRAIN_CELL, _TERRAIN_MARGIN = 3.0, 300.0  # metres


def write_card(folder: Path, plan: FlightPlan = _USUAL_PLAN) -> CardTruth:
    """Makes `folder`/DCIM, and if the plan asks for it `folder`.terrain.tif. One plan always gives the same flight."""
    require_pyav("a generated card")
    flight = Flight(plan)
    camera, numbers = Camera(flight), itertools.count(1)
    media = folder / "DCIM" / f"DJI_{plan.started:%Y%m%d%H%M}_001"

    def path_at(seconds: float, ending: str) -> Path:
        return media / f"DJI_{plan.started + timedelta(seconds=seconds):%Y%m%d%H%M%S}_{next(numbers):04}_{ending}"

    try:
        media.mkdir(parents=True, exist_ok=True)
        videos, photographs = [], []
        times = np.arange(max(round(flight.duration * plan.rate), plan.videos)) / plan.rate
        for part in np.array_split(times, plan.videos) if plan.videos else ():
            videos.append(path_at(part[0], "T.MP4"))
            _write_video(videos[-1], map(camera.picture, part), plan.size, plan.rate)
            cues = dji.subtitles([flight.logged_pose(seconds) for seconds in part], plan.rate)
            videos[-1].with_suffix(".SRT").write_bytes(cues.encode())
        for number in range(plan.photographs):
            seconds = flight.duration * (number + 0.5) / plan.photographs
            photographs.append(path_at(seconds, "T.JPG"))
            photographs[-1].write_bytes(dji.photograph(camera.picture(seconds), flight.logged_pose(seconds)))
        visible = [video.with_name(video.name.replace("_T.", "_V.")) for video in videos[:1]]
        for path in visible:  # it is night
            dark = cv2.resize(camera.picture(0), _VISIBLE_SIZE) // 8
            _write_video(path, [dark] * _VISIBLE_FRAMES, _VISIBLE_SIZE, plan.rate)
        terrain = Path(f"{folder.absolute()}.terrain.tif") if plan.terrain else None
        if terrain:
            _write_terrain(terrain, flight, camera.land)
    except OSError as error:
        raise OutputError(f"cannot write a generated card in {folder}: {error.strerror or error}") from None
    return CardTruth(flight, camera, videos, photographs, visible, terrain)


def _write_video(path: Path, pictures: Iterable[Array], size: tuple[int, int], rate: float) -> None:
    import av

    options = {"preset": "superfast", "crf": "21", "bf": "0", "g": str(max(round(rate), 1)), "threads": "1"}
    with av.open(str(path.absolute()), "w", "mp4") as file:
        stream = file.add_stream("libx264", Fraction(rate).limit_denominator(1001), options)
        stream.width, stream.height, stream.pix_fmt = *size, "yuv420p"
        for picture in pictures:
            planes = cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_GRAY2BGR), cv2.COLOR_BGR2YUV_I420)
            file.mux(stream.encode(av.VideoFrame.from_ndarray(planes, "yuv420p")))  # type: ignore[arg-type]
        file.mux(stream.encode(None))


def _write_terrain(path: Path, flight: Flight, land: Land) -> None:
    """On a grid that is centred on the take-off point, and so is the world's own."""
    rasterio = import_rasterio()
    latitude, longitude, altitude = flight.plan.take_off
    cells = round((np.abs(flight.path[:2]).max() + _TERRAIN_MARGIN) / _TERRAIN_CELL)
    centres, edge = (np.arange(-cells, cells) + 0.5) * _TERRAIN_CELL, cells * _TERRAIN_CELL
    heights = altitude + land.heights(np.dstack(np.meshgrid(centres, -centres)))
    crs = f"+proj=tmerc +lat_0={latitude} +lon_0={longitude} +datum=WGS84 +units=m"
    transform = rasterio.Affine(_TERRAIN_CELL, 0, -edge, 0, -_TERRAIN_CELL, edge)
    with rasterio.open(path, "w", "GTiff", 2 * cells, 2 * cells, 1, crs, transform, "float32") as file:
        file.write(heights.astype(np.float32), 1)
