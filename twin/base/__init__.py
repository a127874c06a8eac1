"""What everything else builds on: input errors, units, settings, and the base of every model."""
