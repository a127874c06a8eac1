"""Checks of a job, rankings, and the inspected pieces that are held against a check."""
