"""The best sets of change gears for a ratio or a job."""
