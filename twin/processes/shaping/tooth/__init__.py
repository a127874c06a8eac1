"""The steps from a shaping job to its nominal tooth: setting the cutter, and judging what it leaves."""
