"""Optimisation routines: arrays in, arrays out."""
