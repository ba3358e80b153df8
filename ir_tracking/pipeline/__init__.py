"""Many targets on one stream of frames. The node and the command line both run this."""

from ir_tracking.core.detection import Detection
from ir_tracking.geometry.lens import Lens
from ir_tracking.pipeline.pipeline import Pipeline, Step
from ir_tracking.pipeline.settings import PipelineSettings
from ir_tracking.pipeline.track import Track

__all__ = ["Detection", "Lens", "Pipeline", "PipelineSettings", "Step", "Track"]
