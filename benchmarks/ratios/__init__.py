"""Processor time of this checkout against another one, on the same varied jobs."""
