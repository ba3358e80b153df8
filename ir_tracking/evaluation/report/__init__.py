"""report.html: one page that needs no other file, no script and no network."""

from ir_tracking.evaluation.report.page import Pictures, render_report

__all__ = ["Pictures", "render_report"]
