"""Run trackers over datasets, and score their boxes against the labels."""
