"""replay_node: footage in, images out, and the tracker's answers scored."""
