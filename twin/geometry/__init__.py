"""Involutes, racks and helicoids. Lengths are in mm, angles in radians."""
