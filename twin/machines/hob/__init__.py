"""The hob: its fields, its error sources and its shape."""
