"""Error sources: their declaration, their sizes, and drawing samples of them."""
