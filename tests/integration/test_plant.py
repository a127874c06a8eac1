"""A plant's installation: the pages on PostgreSQL, with computing processes, behind a proxy under a sub-path."""

import html
import re
import ssl

import httpx
import pytest

from api.gate.base_path import base_path
from tests.integration.servers import Proxy, issue, twin_serve
from tests.services.receivers import serving
from tests.services.worm_shop import ASSETS, JOB, edge
from tests.web.sending import send, words
from twin.base.problems import InputError
from twin.services.access import accounts
from twin.services.records import entries
from twin.services.shared.shop import open_shop

BASE = "/shop/twin"
NAME = 'Ślimak href="/x"'


@pytest.fixture
def plant(postgresql_url, tmp_path):
    """A browser's stand-in, and the proxy that it talks to."""
    with open_shop(postgresql_url) as shop:
        accounts.add(shop, {"name": "ola", "role": "administrator", "password": "long enough words"})
        for role, fields in ASSETS.items():
            entries.register(shop, role, fields)
    authority, context = issue(tmp_path)
    with twin_serve(postgresql_url, TWIN_BASE_PATH=BASE, TWIN_CHECK_PROCESSES="1") as server, serving(Proxy) as proxy:
        proxy.tls_at_once, proxy.upstream, proxy.strips = context, server.port, False
        trust, site = ssl.create_default_context(cafile=authority), f"https://127.0.0.1:{proxy.port}"
        with httpx.Client(base_url=site, verify=trust, trust_env=False, follow_redirects=True, timeout=60) as client:
            yield client, proxy


def addresses(page):
    found = re.findall(r'\s(href|src|action|formaction)="([^"#]+)', page.text)
    return {(kind, page.url.join(html.unescape(address))) for kind, address in found}


def test_a_planner_logs_in_checks_and_prints_without_leaving_the_sub_path(plant):
    client, proxy = plant
    assert client.get(f"{BASE}/api/v1/tools").status_code == 401
    login = client.get(f"{BASE}/checks?search=a")
    assert login.url.path == f"{BASE}/login"
    assert send(client, login, {"name": "ola", "password": "long enough words"}).url.raw_path.decode() == (
        f"{BASE}/checks?search=a"
    )
    assert [(cookie.path, cookie.secure) for cookie in client.cookies.jar] == [(BASE, True)]

    client.post(f"{BASE}/api/v1/measurements", json=edge(30)).raise_for_status()
    setup = client.post(f"{BASE}/api/v1/setups", json=JOB | {"name": NAME}).json()
    check = client.post(f"{BASE}/setups/{setup['id']}/check")
    assert re.fullmatch(rf"{BASE}/checks/\d+", check.url.path)
    assert NAME in words(check)
    stored = client.get(check.url.path.replace(BASE, f"{BASE}/api/v1")).json()
    assert (stored["verdict"], stored["created_by"]) == ("fail", "ola")
    refused = client.post(f"{BASE}/api/v1/checks", json=JOB | {"tool": "none"})
    assert refused.json()["errors"][0]["field"] == "tool"

    found = set().union(*map(addresses, (check, client.get(f"{BASE}/"), client.get(f"{BASE}/docs"))))
    assert [url for _, url in found if not url.path.startswith(f"{BASE}/")] == []
    replies = {url.path: client.get(url) for kind, url in found if kind in ("href", "src")}
    assert {path: reply.status_code for path, reply in replies.items() if reply.status_code != 200} == {}
    assert any(reply.content.startswith(b"%PDF") for reply in replies.values())
    assert any("/pictures/" in path and reply.text.startswith("<svg") for path, reply in replies.items())

    assert f"url: '{BASE}/openapi.json'" in client.get(f"{BASE}/docs").text
    assert client.get(f"{BASE}/openapi.json").json()["servers"] == [{"url": BASE}]
    proxy.strips = True
    assert client.get(f"{BASE}/checks/").url.path == f"{BASE}/checks"
    assert client.post(f"{BASE}/logout").url.path == f"{BASE}/login"
    assert not client.cookies


@pytest.mark.parametrize("text", ["twin", "//other.example", "/a b", "/..", '/a"', "https://shop.example/twin"])
def test_a_base_path_that_is_none_is_named(monkeypatch, text):
    monkeypatch.setenv("TWIN_BASE_PATH", text)
    with pytest.raises(InputError, match="TWIN_BASE_PATH"):
        base_path()
