"""What a survey of a card found, and the files for maps that are made of it."""
