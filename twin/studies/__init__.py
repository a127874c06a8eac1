"""Questions that take more than one verdict or no job at all: advice, hob design, wear and change gears."""
