"""The outlooks that pages have just shown, so that a page's picture need not work its outlook out again."""

import hashlib
import threading

from twin.services.watch.outlooks import Outlook

MOST_KEPT = 64


class ShownOutlooks:
    """Each is found by a digest of itself, so a picture is always that of the text beside it."""

    def __init__(self) -> None:
        self._kept: dict[str, Outlook] = {}
        self._lock = threading.Lock()

    def keep(self, outlook: Outlook) -> str:
        """Gives its digest. The one that was shown longest ago makes room."""
        digest = hashlib.sha256(outlook.model_dump_json().encode()).hexdigest()[:32]
        with self._lock:
            self._kept.pop(digest, None)
            self._kept[digest] = outlook
            if len(self._kept) > MOST_KEPT:
                del self._kept[next(iter(self._kept))]
        return digest

    def get(self, digest: str) -> Outlook | None:
        return self._kept.get(digest)
