"""Factors between units."""

import math

UM_PER_MM = 1000
MM_PER_INCH = 25.4
RAD_PER_ARCMIN = math.pi / 10_800
RAD_PER_ARCSEC = math.pi / 648_000
