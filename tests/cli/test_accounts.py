import io

from twin.services.access import logins, tokens
from twin.services.shared.shop import open_shop


def test_from_a_first_account_to_a_revoked_token(twin, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("short\na long password\n"))
    assert "password: must have from 10" in twin("account", "add", "office", "--role", "editor").err
    assert twin("account", "add", "office", "--role", "editor").code == 0
    twin("account", "role", "office", "administrator")
    secret = twin("token", "add", "office").out.strip()
    with open_shop() as shop:
        assert logins.log_in(shop, "office", "a long password", address="")
        assert tokens.holder(shop, secret, "script").role == "administrator"
        twin("token", "revoke", 1)
        assert tokens.holder(shop, secret, "script") is None
    assert "revoked" in twin("list", "tokens").out
    assert "administrator" in twin("list", "accounts").out
    newest = twin("list", "journal", "--json").data["items"][0]
    assert (newest["action"], newest["author"][:6]) == ("twin token revoke 1", "local:")


def test_it_serves_no_other_computer_without_an_account(twin):
    outcome = twin("serve", "--host", "0.0.0.0", "--port", 0)
    assert (outcome.code, "twin account add" in outcome.err) == (2, True)
