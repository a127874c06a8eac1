import json

from api.cli import main
from tests.services.worm_shop import INSERT
from twin.services.access import journal
from twin.services.records import entries
from twin.services.shared.shop import open_shop


def test_backup_and_restore_say_what_they_did(sqlite_url, tmp_path, capsys):
    def twin(database, *arguments):
        return main(["--database", database, *map(str, arguments)]), "".join(capsys.readouterr())

    with open_shop(sqlite_url) as shop:
        entries.register(shop, "tool", INSERT)
    file, target = tmp_path / "backup.db", f"sqlite:///{tmp_path}/target.db"
    code, told = twin(sqlite_url, "backup", file, "--json")
    assert (code, json.loads(told)["file"], json.loads(told)["size_bytes"]) == (0, str(file), file.stat().st_size)
    for database, arguments, expected_code, words in (
        (sqlite_url, ["backup", file], 2, "already exists"),
        (sqlite_url, ["backup", f"{tmp_path}/absent/"], 2, "no such folder"),
        (sqlite_url, ["backup", tmp_path / "absent" / "backup.db"], 2, "no backup was made"),
        (sqlite_url, ["backup", tmp_path], 0, f"{tmp_path / 'twin-2'}"),
        (target, ["restore", tmp_path / "absent.db"], 2, "no such file"),
        (target, ["restore", file], 0, "Restored"),
        (target, ["restore", file], 2, "--replace"),
        (target, ["restore", file, "--replace"], 0, f"{tmp_path / 'target-before-restore-'}"),
    ):
        code, told = twin(database, *arguments)
        assert (code, words in told) == (expected_code, True), told
    with open_shop(target) as shop:
        assert entries.get(shop, "tool", "insert-1").revision == 1
        assert [each.action for each in journal.page(shop).items] == [f"twin restore {file} --replace"]
