"""The steps from a hobbing job to its nominal tooth: setting the hob, and judging what it leaves."""
