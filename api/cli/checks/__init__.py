"""Commands that check a job or hold a piece against a check."""
