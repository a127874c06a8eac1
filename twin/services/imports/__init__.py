"""Taking files into the records, and writing the records out."""
