"""Limits from standards, one module for each."""
