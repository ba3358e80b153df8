"""Subtitles and videos as drones write them, of a flight that goes north at 1e-4 degrees a second."""

from datetime import datetime, timedelta
from fractions import Fraction

from recordings import numbered, pyav

STARTED = datetime(2031, 3, 4, 22, 15)
MAVIC_3T = (
    '<font size="28">FrameCnt: 1, DiffTime: 33ms\n{clock:%Y-%m-%d %H:%M:%S.%f}\n'
    "[focal_len: 40.00] [dzoom_ratio: 1.00], [latitude: {latitude:.6f}] [longitude: -8.250000] "
    "[rel_alt: 45.500 abs_alt: 610.250] [gb_yaw: 76.8 gb_pitch: -49.1 gb_roll: 0.0] </font>"
)


def latitude_at(seconds):
    return 47.5 + 1e-4 * seconds


def cues(layout=MAVIC_3T, count=10, rate=5, start=0):
    times = (start + number / rate for number in range(count))
    return [layout.format(latitude=latitude_at(time), clock=STARTED + timedelta(seconds=time)) for time in times]


def as_srt(texts, rate=5):
    times = [f"{datetime.min + timedelta(seconds=number / rate):%H:%M:%S,%f}"[:-3] for number in range(len(texts) + 1)]
    return "".join(f"{n + 1}\n{times[n]} --> {times[n + 1]}\n{text}\n\n" for n, text in enumerate(texts))


def write_clip(file, frames=10, stream_of=(), picture=None):
    """At 5 Hz, with a subtitle stream if cues are given."""
    av = pyav()
    file.parent.mkdir(parents=True, exist_ok=True)
    picture = numbered(len(file.name))[:, :60, None].repeat(3, 2) if picture is None else picture
    with av.open(str(file), "w") as output:
        output.metadata["title"] = file.name
        video = output.add_stream("mpeg4", 5)
        video.height, video.width = picture.shape[:2]
        if stream_of:
            text = output.add_mux_stream("subrip" if file.suffix == ".mkv" else "mov_text")
            text.time_base = Fraction(1, 1000)
        for _ in range(frames):
            output.mux(video.encode(av.VideoFrame.from_ndarray(picture, "bgr24")))
        output.mux(video.encode())
        for number, cue in enumerate(each.encode() for each in stream_of):
            packet = av.Packet(cue if file.suffix == ".mkv" else len(cue).to_bytes(2, "big") + cue)
            packet.stream, packet.time_base = text, Fraction(1, 5)
            packet.pts, packet.dts, packet.duration = number, number, 1
            output.mux(packet)
    return file
