"""Routes for checks, rankings and inspected pieces."""
