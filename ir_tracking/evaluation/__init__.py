"""Scores of tracked boxes against labels."""
