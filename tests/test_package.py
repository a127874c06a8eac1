import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

CHECKOUT = Path(__file__).parent.parent


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, timeout=120, **options)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def test_the_wheel_works_outside_the_checkout(tmp_path):
    site = tmp_path / "site"
    python("-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=CHECKOUT)
    python("-m", "pip", "install", "--no-deps", "--no-index", "--no-compile", "--target", site, *tmp_path.glob("*.whl"))
    libraries = [str(site), sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(libraries), "HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path)}

    def twin(*arguments, **options):
        # -S leaves out the .pth file through which an editable installation would lend the checkout's files.
        return python("-S", next(site.glob("bin/twin*")), *arguments, cwd=tmp_path, env=env, **options)

    assert twin("check", "-", input=twin("example", "spur-gear")).startswith(b"PASS")
    demo = json.loads(twin("demo", "--json"))
    assert [check["verdict"] for check in demo["checks"]] == ["pass", "marginal", "fail", "pass"]
