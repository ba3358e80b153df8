"""The report shares its markup with the survey page."""

from ir_tracking.outputs.markup import Markup, tag

__all__ = ["Markup", "tag"]
