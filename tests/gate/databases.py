import pytest

on_both_databases = pytest.mark.parametrize("service", ["sqlite", "postgresql"], indirect=True)
