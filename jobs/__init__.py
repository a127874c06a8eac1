"""Work that runs over the whole shop, outside any one request."""
