"""Drawings: a part's sizes and limits, whatever process cuts it."""
