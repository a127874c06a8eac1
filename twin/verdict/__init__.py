"""From error sources to a probability and a decision."""
