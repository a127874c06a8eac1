import pytest
from fastapi.testclient import TestClient

from tests.services.worm_shop import ASSETS


@pytest.fixture
def empty_client(service):
    """Pages and API over an empty shop, which is `client.app.state.shop`."""
    with TestClient(service, base_url="http://localhost") as client:
        yield client


@pytest.fixture
def client(empty_client):
    for role, fields in ASSETS.items():
        assert empty_client.post(f"/api/v1/{role}s", json=fields).status_code == 201
    return empty_client
