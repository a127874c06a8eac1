import pytest
from argon2 import PasswordHasher
from fastapi.testclient import TestClient

from tests.services.worm_shop import ASSETS
from twin.services.access import accounts, tokens
from twin.services.records import entries


@pytest.fixture(autouse=True)
def _quick_hashes(monkeypatch):
    monkeypatch.setattr(accounts, "_hasher", PasswordHasher(time_cost=1, memory_cost=64))


@pytest.fixture
def client(service):
    with TestClient(service, base_url="http://localhost", follow_redirects=False, client=("127.0.0.1", 1)) as client:
        for role, fields in ASSETS.items():
            entries.register(service.state.shop, role, fields)
        yield client


@pytest.fixture
def as_role(client):
    """Headers for an account of each role, which is named after it. Its password is its name, twice."""
    shop, headers = client.app.state.shop, {}
    for role in accounts.ACCOUNT_ROLES:
        accounts.add(shop, {"name": role, "role": role, "password": 2 * role})
        headers[role] = {"Authorization": f"Bearer {tokens.add(shop, {'account': role}).secret}"}
    return headers
