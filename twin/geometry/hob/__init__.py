"""A real hob's tooth and thread, and the gear tooth that it cuts."""
