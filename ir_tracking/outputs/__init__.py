"""Files of results. Each takes its name only when it is whole, so a failed run spoils no earlier one."""

from ir_tracking.outputs.staged_file import StagedFile, refuse_overwriting
from ir_tracking.outputs.track_file import TrackFile
from ir_tracking.outputs.video_file import VideoFile

__all__ = ["StagedFile", "TrackFile", "VideoFile", "refuse_overwriting"]
