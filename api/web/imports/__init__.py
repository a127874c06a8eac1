"""Pages for importing a file."""
