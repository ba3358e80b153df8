"""The machinery that the published methods share."""
