"""Evenly spread points in many dimensions: a shifted rank-1 lattice.

scipy's Sobol points would do as well, but importing them takes most of a second.
"""

from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from twin.base.arrays import Floats, Integers

SEED = 1328
# The first dimensions are spread best, so the weightiest sources belong there.
WEIGHT_DECAY = 0.8


def uniform(count: int, dimension: int) -> Floats:
    """One coordinate of `count` points, between 0 and 1. `count` is a prime."""
    return (_ranks(count, dimension).astype(np.float32) + np.float32(0.5)) / np.float32(count)


def normal(count: int, dimension: int) -> Floats:
    return _normal_quantiles(count)[_ranks(count, dimension)]


@lru_cache(maxsize=4096)
def _ranks(count: int, dimension: int) -> Integers:
    shift = np.random.default_rng([SEED, count, dimension]).integers(count)
    enough = max(64, 1 << dimension.bit_length())
    return ((np.arange(count) * _generators(count, enough)[dimension] + shift) % count).astype(np.int32)


@cache
def _normal_quantiles(count: int) -> Floats:
    quantile = NormalDist().inv_cdf
    return np.array([quantile((rank + 0.5) / count) for rank in range(count)], dtype=np.float32)


@cache
def _generators(count: int, dimensions: int) -> list[int]:
    """Chosen one by one for the least worst-case error, by the fast method of Nuyens and Cools."""
    # A generator and its negative give mirrored points, so half of the group is enough.
    powers = _powers_of_a_primitive_root(count)[: count // 2]
    share = powers / count
    kernel = 2 * np.pi**2 * (share**2 - share + 1 / 6)
    spectrum = np.fft.rfft(kernel)
    product = np.ones(len(powers))
    taken = np.zeros(len(powers), dtype=bool)
    generators = []
    for dimension in range(dimensions):
        if taken.all():
            taken[:] = False
        error = np.fft.irfft(spectrum * np.fft.rfft(product).conj(), len(powers))
        # Ties are broken by position, not by rounding noise, so that every computer picks the same.
        error[taken] = np.inf
        best = int(np.argmax(error <= error.min() + 1e-9 * product.sum()))
        taken[best] = True
        product *= 1 + 0.3 / (dimension + 1) ** WEIGHT_DECAY * np.roll(kernel, -best)
        generators.append(int(powers[best]))
    return generators


def _powers_of_a_primitive_root(prime: int) -> Integers:
    for root in range(2, prime):
        powers = [1]
        while (power := powers[-1] * root % prime) != 1:
            powers.append(power)
        if len(powers) == prime - 1:
            return np.array(powers)
    raise ValueError(f"{prime} is not an odd prime")
