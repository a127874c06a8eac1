"""Machines, tools, parts and saved setups, with their measurements and events."""
