"""The tracking methods, the machinery that they share, and the registry that names them."""
