"""Watching saved setups over time, and raising alerts."""
