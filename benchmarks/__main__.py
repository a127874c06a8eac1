"""Run every benchmark, each in a process of its own."""

import argparse
import subprocess
import sys

QUICK = {
    "checks": [],
    "advice": [],
    "diagnosis": [],
    "change_gears": [],
    "undercut": [],
    "worm_wheel": [],
    "roller_screw": [],
    "sampling": [],
    "serving": ["--seconds", "5"],
    "imports": ["10000"],
    "store": ["--measurements", "100000"],
    "learning": ["--reports", "100"],
    "reevaluation": ["--setups", "200"],
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="With smaller stores and files.")
    is_quick, failures = parser.parse_args().quick, 0
    for name, smaller in QUICK.items():
        print(f"\n{name}", flush=True)
        command = [sys.executable, "-m", f"benchmarks.{name}", *(smaller if is_quick else [])]
        failures += subprocess.run(command, check=False).returncode != 0
    return failures


if __name__ == "__main__":
    sys.exit(main())
