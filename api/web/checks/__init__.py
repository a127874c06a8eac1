"""Pages for making and reading a check."""
