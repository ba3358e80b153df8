"""locator_node: from tracks and poses to targets on the map."""
