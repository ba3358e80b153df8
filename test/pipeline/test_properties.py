from contextlib import suppress
from functools import partial

import numpy as np

from ir_tracking import Box, create_tracker
from ir_tracking.core import InputError
from ir_tracking.imaging.drawing import annotate
from ir_tracking.pipeline import Detection, Lens, Pipeline, PipelineSettings
from support import pick, seeds


def test_any_run_of_events_leaves_sane_tracks(clip):
    tracked = 0
    for rng in seeds(6):
        settings = PipelineSettings(acquire="hot_spots", hot_spot_polarity="both", temperature_scale=1, max_targets=4)
        pipeline, stamp = Pipeline(create_tracker, settings, [clip[0].truth]), 10**9
        pipeline.lens = Lens((160, 120), (100, 0, 80, 0, 100, 60, 0, 0, 1), (-0.4, 0, 0, 0, 0))
        for sample in clip:
            box = pick(rng, [sample.truth, Box(*rng.uniform(-20, 150, 4)), Box(0, 0, 1, 1), Box(np.nan, 0, 9, 9)])
            when = pick(rng, [None, stamp, stamp - 10**8, stamp + 10**8, 5])
            events = [
                partial(pipeline.start, box, "é", when),
                partial(pipeline.start_at, box.x, box.y),
                partial(pipeline.stop, pick(rng, [0, *pipeline.ids])),
                partial(pipeline.switch, partial(create_tracker, pick(rng, ["thermal", "ivt"]))),
            ]
            with suppress(InputError):
                pick(rng, events)()
            refusals = pipeline.detect([Detection(box, pick(rng, ["", "a"]))] * rng.integers(3), when)
            stamp = pick(rng, [stamp + 33_000_000] * 12 + [stamp, 0, 10**9, stamp + 10**10])
            odd = [sample.image[:1, :9], sample.image * np.nan, sample.image * 1e34, sample.image.astype(np.uint8)]
            step = pipeline.process(pick(rng, [sample.image] * 25 + odd), stamp)
            assert [
                text
                for text in step.problems + refusals
                if "box" not in text and "frame" not in text and "the most" not in text
            ] == []
            assert annotate(step.frame, step.tracks).shape[:2] == step.frame.pixels.shape
            for track in step.tracks:
                assert np.isfinite(
                    [*track.box, *(track.velocity or ()), *(track.bearing or ()), *(track.temperature or ())]
                ).all()
            tracked += len(step.tracks)
    assert tracked > 100
