"""Outlines for CAD, as DXF, SVG or a table of points."""
