"""Each page's examples are run from top to bottom, in an empty folder, against a copy of the demo shop."""

import hmac
import io
import re
import shlex
import shutil
import time
import tomllib
from pathlib import Path

import pytest
import typer
from fastapi.testclient import TestClient

import twin
from api.app import create_app
from api.cli import main
from api.cli.app import app
from tests.docs.manual import DOCS, PAGES, blocks
from tests.instruments.samples import AXIS, trace
from twin.examples import example_text
from twin.examples.demo import fill_demo_shop, read_demo
from twin.services.shared.shop import open_shop
from twin.services.watch import analysis_jobs
from twin.studies.advice.changes import changed

USERS_FILES = {
    "wear.csv": "measured_at,edge_form_um\n" + "".join(f"2024-0{month}-01,{2 * month}\n" for month in range(1, 7)),
    "runs.csv": AXIS,
    "trace.csv": trace(range(360), waves=((1, 10), (48, 2))),
    "report.dfq": "K0100 2\nK2002/1 Fr\nK2142/1 mm\nK2002/2 Temperatur\n0.018\x140\x1401.03.2024/08:00:00\x0f21\n",
    "my-gear.toml": example_text("turned-worm"),
}
# Installing, the system's own tools, and what other tests run.
NOT_OURS = re.compile(r"make |git |python|/opt/|\. |\.\./|export |pg_|createdb|systemctl|post\b|\s|#|$")
VERDICT_CODES = (0, 1, 3)


@pytest.fixture(scope="module")
def demo_file(tmp_path_factory):
    file = tmp_path_factory.mktemp("demo") / "demo.db"
    with open_shop(f"sqlite:///{file}") as shop:
        fill_demo_shop(shop, read_demo())
    return file


@pytest.fixture
def run(tmp_path, monkeypatch, capsys, demo_file):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TWIN_DATABASE_URL", f"sqlite:///{shutil.copy(demo_file, tmp_path)}")
    monkeypatch.setattr("sys.stdin", io.StringIO("a long password\n"))
    monkeypatch.setattr("api.cli.service.jobs.time", Worker)
    for name, text in USERS_FILES.items():
        Path(name).write_text(text)

    def run_line(line):
        words = shlex.split(line, comments=True)
        words, into = (words[:-2], words[-1]) if ">" in words else (words, None)
        if words[0] == "curl":
            return curl(words)
        if words[0] == "echo":
            print(words[1])
        elif words[1] in ("serve", "worker") or "://" in line:
            assert main([*words[1:], "--help"]) == 0, line
        else:
            assert words[0] == "twin", line
            assert main(words[1:]) in (VERDICT_CODES if "check" in words else [0]), (line, capsys.readouterr().err)
        printed = capsys.readouterr().out
        return into and Path(into).write_text(printed, "utf-8")

    return run_line


class Worker:
    """Does the work while a command waits for it."""

    @staticmethod
    def sleep(_):
        with open_shop() as shop:
            for job in analysis_jobs.unfinished(shop):
                analysis_jobs.work_on(shop, job.id, range(job.total))


def curl(words):
    header, body = words[words.index("-H") + 1].split(": "), Path(words[-1].removeprefix("@")).read_bytes()
    with TestClient(create_app()) as client:
        client.post(words[2], headers=[header], content=body).raise_for_status()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_the_commands_work(page, run):
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        if not NOT_OURS.match(line):
            run(line)


def test_every_command_is_in_the_manual():
    manual = (DOCS / "reference" / "command-line.md").read_text("utf-8")
    assert [name for name in typer.main.get_command(app).commands if f"`{name}" not in manual] == []


def test_the_tables_can_be_read(run):
    for table in blocks("reference/files.md", "csv"):
        Path("table.csv").write_text(table)
        run("twin read table.csv")


def test_the_job_and_its_script(run, capsys):
    Path("gear.toml").write_text(blocks("reference/jobs.md", "toml")[0])
    exec(blocks("reference/jobs.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("pass")


@pytest.mark.parametrize(
    ("page", "place", "example", "table"),
    [
        ("reference/tolerances.md", 0, "spur-gear", "part"),
        ("guide/hob-design.md", 0, "pump-gear", "tool"),
        ("guide/adding-a-machine.md", 0, "spiral-bevel", ""),
        ("guide/adding-a-machine.md", 1, "change-gear-worm", "machine"),
        ("guide/adding-a-machine.md", 2, "spiral-bevel", "machine"),
    ],
)
def test_a_piece_of_a_job_fits_into_one(page, place, example, table):
    job, piece = tomllib.loads(example_text(example)), tomllib.loads(blocks(page, "toml")[place])
    piece = {table: piece if "kind" in piece else job[table] | piece} if table else piece
    assert twin.check(changed(job | piece, {"advise": False})).characteristics


def test_the_signature_check_tells_a_changed_body():
    names = {"hmac": hmac, "time": time}
    exec(blocks("reference/settings.md", "python")[0], names)
    sent_at = str(int(time.time()))
    signature = hmac.new(b"secret", f"{sent_at}.{{}}".encode(), "sha256").hexdigest()
    headers = {"Twin-Timestamp": sent_at, "Twin-Signature": f"sha256={signature}"}
    assert [names["is_genuine"](headers, body, b"secret") for body in (b"{}", b"[]")] == [True, False]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], anchor
