"""Routes for administrators: accounts, tokens and the journal."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request

from api.http.openapi import request_body
from api.shared.inputs import Fields, OpenShop, Paging
from twin.services.access import accounts, journal, tokens
from twin.services.access.accounts import Account, AccountChange, NewAccount
from twin.services.access.journal import JournalEntry
from twin.services.access.tokens import NewToken, Token
from twin.services.shared.paging import Page

router = APIRouter(tags=["access"])

AccountName = Annotated[str, Path(openapi_examples={"account": {"value": "gear-checker"}})]
TokenId = Annotated[str, Path(alias="id", openapi_examples={"token": {"value": "1"}})]
NEW_ACCOUNT = request_body(NewAccount.model_json_schema(), {"For a script": {"name": "gear-checker", "role": "viewer"}})
CHANGE = request_body(AccountChange.model_json_schema(), {"Let it write": {"role": "editor"}})
NEW_TOKEN = request_body(NewToken.model_json_schema(), {"A token": {"account": "gear-checker", "label": "uploads"}})


@router.post("/accounts", status_code=201, openapi_extra=NEW_ACCOUNT)
def add_account(shop: OpenShop, fields: Fields) -> Account:
    """From the first account on, every request needs a token or a log-in."""
    return accounts.add(shop, fields)


@router.get("/accounts")
def list_accounts(shop: OpenShop, query: Annotated[Paging, Query()]) -> Page[Account]:
    return accounts.page(shop, **query.model_dump())


@router.get("/accounts/{name}")
def get_account(shop: OpenShop, name: AccountName) -> Account:
    return accounts.get(shop, name)


@router.patch("/accounts/{name}", openapi_extra=CHANGE)
def change_account(request: Request, shop: OpenShop, name: AccountName, fields: Fields) -> Account:
    return accounts.change(shop, name, fields, by=request.user)


@router.post("/tokens", status_code=201, openapi_extra=NEW_TOKEN)
def add_token(shop: OpenShop, fields: Fields) -> Token:
    """Only this answer holds the `secret`."""
    return tokens.add(shop, fields)


@router.get("/tokens")
def list_tokens(shop: OpenShop, query: Annotated[Paging, Query()]) -> Page[Token]:
    return tokens.page(shop, **query.model_dump())


@router.get("/tokens/{id}")
def get_token(shop: OpenShop, token_id: TokenId) -> Token:
    return tokens.get(shop, token_id)


@router.post("/tokens/{id}/revoke")
def revoke_token(shop: OpenShop, token_id: TokenId) -> Token:
    return tokens.revoke(shop, token_id)


@router.get("/journal")
def list_journal(shop: OpenShop, query: Annotated[Paging, Query()]) -> Page[JournalEntry]:
    """Who stored what, newest first."""
    return journal.page(shop, **query.model_dump())
