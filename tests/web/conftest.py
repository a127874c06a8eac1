import pytest
from fastapi.testclient import TestClient

from api.http.app import create_app
from tests.services.worm_shop import ASSETS


@pytest.fixture
def empty_client(sqlite_url, migrated):
    """Pages and API over an empty shop, which is `client.app.state.shop`."""
    with TestClient(create_app(migrated(sqlite_url)), base_url="http://localhost") as client:
        yield client


@pytest.fixture
def client(empty_client):
    for role, fields in ASSETS.items():
        assert empty_client.post(f"/api/v1/{role}s", json=fields).status_code == 201
    return empty_client
