"""A worm wheel as its hob cuts it."""
