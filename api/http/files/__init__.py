"""Routes that read, import and write files."""
