"""Routes for the shop's records."""
