"""Why inspected pieces came out as they did, and what to do about it."""
