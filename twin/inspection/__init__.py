"""Traces and pitches to the figures that a gear checker prints. Real and virtual parts share this code."""
