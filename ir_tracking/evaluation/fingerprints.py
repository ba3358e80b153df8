"""What an entrant's results depend on, beside its settings and the footage."""

from __future__ import annotations

import cv2
import numpy as np
import scipy

from ir_tracking.evaluation.tracker_specs import TrackerSpec
from ir_tracking.runner.jobs.fingerprints import of_model_files, of_packages
from ir_tracking.trackers.registry import tracker_class

LIBRARIES = {"numpy": np.__version__, "scipy": scipy.__version__, "opencv": cv2.__version__}


def of_model(spec: TrackerSpec) -> list[str]:
    return of_model_files(dict(spec.pipeline))


def of_code(spec: TrackerSpec) -> str:
    return of_packages() if spec.is_peer else of_packages(tracker_class(spec.tracker))
