"""How each kind of part is made: its error sources, and what they leave on the part."""
