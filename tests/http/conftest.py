import pytest
from fastapi.testclient import TestClient

from api.http.app import create_app
from tests.services.worm_shop import ASSETS


@pytest.fixture
def database_url(request):
    """SQLite, unless a test asks for more. The services beneath are tested on both databases."""
    return request.getfixturevalue(f"{getattr(request, 'param', 'sqlite')}_url")


@pytest.fixture
def empty_client(database_url, migrated):
    with TestClient(create_app(migrated(database_url)), base_url="http://localhost/api/v1") as client:
        yield client


@pytest.fixture
def client(empty_client):
    for role, fields in ASSETS.items():
        assert empty_client.post(f"/{role}s", json=fields).status_code == 201
    return empty_client
