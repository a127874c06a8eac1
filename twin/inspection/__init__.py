"""Flanks, real or virtual, and the characteristics that a gear checker reads from them."""
