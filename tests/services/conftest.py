import pytest

from tests.services.worm_shop import ASSETS
from twin.services.records import entries


@pytest.fixture
def stocked(shop):
    for role, fields in ASSETS.items():
        entries.register(shop, role, fields)
    return shop
