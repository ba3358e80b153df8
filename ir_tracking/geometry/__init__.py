"""Lenses, poses, and the way from a bearing to a place on the ground."""
