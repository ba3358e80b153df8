"""tracker_node: images in, tracks out."""
