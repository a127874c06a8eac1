"""Machines and tools, with their gear trains and change gears."""
