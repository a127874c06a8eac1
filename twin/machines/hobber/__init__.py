"""The hobbing machine, which cuts both gears and worm wheels."""
