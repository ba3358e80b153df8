"""Places from a drone's own log, checked and corrected by the motion of its pictures."""
