"""A hob and its wheel on axes at any angle."""
