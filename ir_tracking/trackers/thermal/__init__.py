"""The default tracker, made for thermal cameras. docs/trackers/thermal.md explains it."""
