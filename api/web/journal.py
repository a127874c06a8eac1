"""The journal in plain words. It stores a request's method and path, whether that was for a page or for the API."""

import re
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import unquote

from twin.base.problems import NotFoundError
from twin.services.access.journal import JournalEntry
from twin.services.records import entries
from twin.services.shared.shop import Shop
from twin.services.shared.views import ENTRY_ROLES

_ROLES = rf"(?P<role>{'|'.join(ENTRY_ROLES)})s"
_ENTRY = rf"{_ROLES}/(?P<key>.+?)"
_RECORDS = r"(?P<kind>measurement|event|inspection|import)s"
# By the path. {made} is the record that the request made, and {entry} its machine, tool, part or setup.
DEEDS = {
    rf"{_ROLES}(/new)?": "Registered {entry}",
    rf"{_ENTRY}/{_RECORDS}/new": "Recorded {kind} {made} of {entry}",
    rf"({_ENTRY}/)?{_RECORDS}/(?P<number>\d+)/retract": "Retracted {kind} {number}",
    rf"{_ENTRY}/retire": "Retired {entry}",
    rf"{_ENTRY}/reinstate": "Reinstated {entry}",
    rf"{_ENTRY}/check": "Checked {entry}",
    rf"{_ENTRY}/trains": "Revised the gear trains of {entry}",
    rf"{_ENTRY}(/edit|/revise)?": "Revised {entry}",
    r"imports": "Stored import {made}",
    r"imports/(?P<number>\d+)/again": "Read import {number} again, as import {made}",
    _RECORDS: "Recorded {kind} {made}",
    r"imports/mappings/forget|mappings/.+": "Forgot what a name in imported files means",
    r"measurements/(?P<number>\d+)/order": "Said whether measurement {number} came before that day's event",
    r"checks(/new)?": "Kept check {made}",
    r"checks/(?P<number>\d+)/advice/\d+": "Applied advice of check {number}, which gave check {made}",
    r"checks/(?P<number>\d+)/again": "Repeated check {number} as check {made}",
    r"checks/(?P<number>\d+)/inspections": "Recorded inspection {made} against check {number}",
    r"alerts/(?P<number>\d+)/acknowledge": "Acknowledged alert {number}, or added a note to it",
    r"accounts": "Added the account {made}",
    r"accounts/.+": "Changed the account {made}",
    r"password": "Changed their own password",
    r"tokens": "Made token {made}",
    r"tokens/(?P<number>\d+)/revoke": "Revoked token {number}",
    r"jobs": "Queued a batch of checks",
    r"jobs/reevaluation": "Had all setups evaluated again",
}
UNKNOWN_DEED = "Stored something"
AUTHORS = {"local:anonymous": "Someone at the server", "twin:schedule": "The schedule"}


@dataclass(frozen=True)
class Deed:
    text: str
    address: str | None = None
    """Of the page that shows what was stored."""


def who(author: str) -> str:
    user = author.removeprefix("local:")
    return AUTHORS.get(author, author if user == author else f"{user}, at the command line")


def deed(shop: Shop, line: JournalEntry) -> Deed:
    verb, _, rest = line.action.partition(" ")
    if verb == "twin":
        return Deed(f"Ran the command “{line.action}”")
    path = unquote(rest).removeprefix("/api/v1").strip("/")
    for pattern, sentence in DEEDS.items():
        if found := re.fullmatch(pattern, path):
            return _worded(shop, sentence, found.groupdict(), line.record_id or "")
    return Deed(UNKNOWN_DEED)


def _worded(shop: Shop, sentence: str, parts: dict[str, str], made: str) -> Deed:
    address, entry = None, f"a {parts.get('role')}"
    if role := next((role for role in ENTRY_ROLES if role == parts.get("role")), None):
        # A restored backup need not hold it.
        with suppress(NotFoundError):
            found = entries.get(shop, role, parts.get("key") or made)
            address, entry = f"/{role}s/{found.id}", f"the {role} {found.name}"
    elif made and (own_page := re.search(r"(check|import) \{made\}", sentence)):
        address = f"/{own_page[1]}s/{made}"
    return Deed(sentence.format(**parts, made=made, entry=entry), address)
