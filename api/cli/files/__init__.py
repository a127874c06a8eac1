"""Commands that read, import and write files."""
