"""Commands that keep the shop's records."""
