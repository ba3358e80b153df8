"""Many targets on one stream of frames. The node and the command line both run this."""

from ir_tracking.pipeline.pipeline import Pipeline, Step
from ir_tracking.pipeline.track import Track

__all__ = ["Pipeline", "Step", "Track"]
