"""What the HTTP API, the pages and the gate have in common."""
