"""The role that a request needs. A route that is not named here needs a viewer to read and an editor to write."""

import re

from twin.services.access.accounts import AccountRole

READING_METHODS = ("GET", "HEAD", "OPTIONS")

OPEN = re.compile(r"/(login|health|ready|static/.+)")
ADMINISTRATION = re.compile(r"(/api/v1)?/(accounts|tokens|journal)")
# Pages that are nothing but a form that stores.
EDITING_FORMS = re.compile(r"/(machine|tool|part)s/(new|[^/]+/(edit|trains|[a-z]+/new))")
# Questions that come as a POST and store nothing, and one's own log-in.
ANYONE_MAY_POST = re.compile(
    r"/api/v1/(rankings|diagnoses|change-gears|hob-designs|exports|singular-points|files/read|checks/[^/]+/replay)"
    r"|/diagnose|/logout|/password"
)


def role_needed(method: str, path: str) -> AccountRole | None:
    if OPEN.fullmatch(path):
        return None
    if ADMINISTRATION.match(path):
        return "administrator"
    if EDITING_FORMS.fullmatch(path):
        return "editor"
    if method in READING_METHODS or (method == "POST" and ANYONE_MAY_POST.fullmatch(path)):
        return "viewer"
    return "editor"
