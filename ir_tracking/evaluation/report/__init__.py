"""report.html: one page that needs no other file, no script and no network."""

from ir_tracking.evaluation.report.page import render_report
from ir_tracking.evaluation.report.sequences import Pictures

__all__ = ["Pictures", "render_report"]
