"""Gear trains: their declaration, their ratios, and the errors that they pass on."""
