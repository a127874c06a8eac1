"""Finding and mounting the change gears that give a ratio."""
