"""Kinematic chains and change gears."""
