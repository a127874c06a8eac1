"""Learning from the pieces that a machine and a tool have cut over time, between repairs and measurements."""
