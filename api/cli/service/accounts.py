"""twin account, twin token, and their lists. Whoever can open the database may use them."""

import sys
from typing import Annotated, Any, Literal

import typer

from api.cli.shared import output
from api.cli.shared.lists import Cursor, Limit, print_page
from api.cli.shared.options import AsJson, open_shop

account_commands = typer.Typer(help="Add and change the accounts of twin serve.", no_args_is_help=True)
token_commands = typer.Typer(help="Make and revoke tokens for scripts.", no_args_is_help=True)
list_commands = typer.Typer()

Role = Literal["viewer", "editor", "administrator"]


@account_commands.command("add")
def add_account(
    name: str,
    role: Annotated[Role, typer.Option(help="A viewer reads, an editor also stores.")],
    no_password: Annotated[bool, typer.Option("--no-password", help="For a script, which uses a token.")] = False,
    as_json: AsJson = False,
) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    from twin.services.access import accounts

    password = None if no_password else _new_password()
    with open_shop() as shop:
        account = accounts.add(shop, {"name": name, "role": role, "password": password})
    output.tell(
        account,
        f"Added {account.name} as {account.role}. Every request now needs a log-in or a token.",
        as_json=as_json,
    )


@account_commands.command("role")
def change_role(name: str, role: Role, as_json: AsJson = False) -> None:
    """Give an account another role."""
    _change(name, {"role": role}, f"now has the role {role}", as_json)


@account_commands.command("password")
def change_password(name: str, as_json: AsJson = False) -> None:
    """Set an account's password, and end its log-ins."""
    _change(name, {"password": _new_password()}, "has a new password", as_json)


@account_commands.command()
def disable(name: str, as_json: AsJson = False) -> None:
    """Shut an account out, and revoke its tokens."""
    _change(name, {"disabled": True}, "is disabled", as_json)


@account_commands.command()
def enable(name: str, as_json: AsJson = False) -> None:
    """Let a disabled account in again."""
    _change(name, {"disabled": False}, "is enabled", as_json)


@token_commands.command("add")
def add_token(
    account: str, label: Annotated[str | None, typer.Option(help="What will use it.")] = None, as_json: AsJson = False
) -> None:
    """Print a new token of an account. It is not shown again."""
    from twin.services.access import tokens

    with open_shop() as shop:
        token = tokens.add(shop, {"account": account, "label": label})
    output.tell(token, token.secret or "", as_json=as_json)


@token_commands.command()
def revoke(token_id: Annotated[str, typer.Argument(metavar="ID")], as_json: AsJson = False) -> None:
    """Revoke a token, by its number in twin list tokens."""
    from twin.services.access import tokens

    with open_shop() as shop:
        token = tokens.revoke(shop, token_id)
    output.tell(token, f"Revoked token {token.id} of {token.account}.", as_json=as_json)


@list_commands.command("accounts")
def list_accounts(limit: Limit = 50, cursor: Cursor = None, as_json: AsJson = False) -> None:
    """List the accounts."""
    from twin.services.access import accounts

    with open_shop() as shop:
        page = accounts.page(shop, cursor=cursor, limit=limit)
    rows = [
        (each.name, each.role, "disabled" if each.disabled_at else "" if each.has_password else "tokens only")
        for each in page.items
    ]
    print_page(page, rows, header=("Name", "Role", "State"), numbers=(), what="accounts", as_json=as_json)


@list_commands.command("tokens")
def list_tokens(limit: Limit = 50, cursor: Cursor = None, as_json: AsJson = False) -> None:
    """List the tokens, newest first."""
    from twin.present.figures import moment
    from twin.services.access import tokens

    with open_shop() as shop:
        page = tokens.page(shop, cursor=cursor, limit=limit)
    rows = [
        (str(each.id), each.account, each.label or "", moment(each.created_at), "revoked" if each.revoked_at else "")
        for each in page.items
    ]
    header = ("Id", "Account", "Used by", "Made", "State")
    print_page(page, rows, header=header, numbers=(0,), what="tokens", as_json=as_json)


@list_commands.command("journal")
def list_journal(limit: Limit = 50, cursor: Cursor = None, as_json: AsJson = False) -> None:
    """List who stored what, newest first."""
    from twin.present.figures import moment
    from twin.services.access import journal

    with open_shop() as shop:
        page = journal.page(shop, cursor=cursor, limit=limit)
    rows = [(moment(each.written_at), each.author, each.action, each.record_id or "") for each in page.items]
    print_page(page, rows, header=("When", "Who", "Did", "Record"), numbers=(), what="writes", as_json=as_json)


def _new_password() -> str:
    if sys.stdin is not None and not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)


def _change(name: str, fields: dict[str, Any], outcome: str, as_json: bool) -> None:
    from twin.services.access import accounts

    with open_shop() as shop:
        account = accounts.change(shop, name, fields)
    output.tell(account, f"{account.name} {outcome}.", as_json=as_json)
