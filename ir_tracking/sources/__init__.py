"""Recorded and generated footage, read one frame at a time."""

from ir_tracking.sources.opening import GENERATED, open_source
from ir_tracking.sources.recording import Interrupted
from ir_tracking.sources.source import Sample, Source

__all__ = ["GENERATED", "Interrupted", "Sample", "Source", "open_source"]
