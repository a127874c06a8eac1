"""Telling this computer's and this site's requests from others."""

import ipaddress
from urllib.parse import urlsplit

from fastapi import Request


def is_loopback(address: str) -> bool:
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return False
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def is_local(request: Request) -> bool:
    """Whether the request comes from this computer and names it as its host, which rules out DNS rebinding."""
    try:
        host = urlsplit("//" + request.headers.get("host", "")).hostname or ""
    except ValueError:
        return False
    is_from_here = request.client is None or is_loopback(request.client.host) or not _is_address(request.client.host)
    return is_from_here and (host == "localhost" or is_loopback(host))


def _is_address(client: str) -> bool:
    """Whether the client is an IP address. One within the process has a name instead."""
    return any(mark in client for mark in ".:")


def is_cross_site(request: Request) -> bool:
    """Whether another site's page sent it. Browsers send one of these headers with every write; scripts neither."""
    site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    if site is not None:
        return site not in ("same-origin", "none")
    return origin is not None and origin.partition("://")[2].lower() != request.headers.get("host", "").lower()
