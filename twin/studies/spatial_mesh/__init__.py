"""Singular points of a hob and its wheel at any shaft angle."""
