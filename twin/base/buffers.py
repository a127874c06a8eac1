"""Settings of numpy and of the memory allocator that speed up work on many virtual parts."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

SHORT_BUFFER = 256
LARGE_BLOCK_BYTES = 30_000_000


@contextmanager
def short_buffer() -> Iterator[None]:
    """Broadcast a column along rows without copying it first, as numpy does with its usual buffer."""
    before = np.setbufsize(SHORT_BUFFER)
    try:
        yield
    finally:
        np.setbufsize(before)


@cache
def reuse_freed_memory() -> None:
    """Free one large block. From then on glibc reuses smaller ones instead of mapping fresh pages for each."""
    np.empty(LARGE_BLOCK_BYTES, dtype=np.uint8)
