"""How long the check of a roller screw takes."""

from functools import partial

import twin
from benchmarks.timing import example, median_ms, report


def main() -> None:
    crowned, conjugate = example("roller-screw"), example("roller-screw")
    conjugate["part"]["roller"] |= {"profile": "conjugate", "profile_radius_mm": None}
    for name, job in (("crowned", crowned), ("conjugate", conjugate)):
        report(f"roller screw with a nut, {name} rollers", median_ms(partial(twin.check, job)), "ms")


if __name__ == "__main__":
    main()
