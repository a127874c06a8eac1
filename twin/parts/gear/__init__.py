"""The drawing of a spur or helical gear, its mate, and the sizes that a shop gauges."""
