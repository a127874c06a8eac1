"""What to change so that a part passes. Every remedy has been run through the check."""
