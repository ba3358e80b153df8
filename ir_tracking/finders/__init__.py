"""Find targets unasked: frames in, detections out, as from any detector."""
