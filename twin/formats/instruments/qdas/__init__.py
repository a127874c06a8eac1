"""Q-DAS transfer files."""
