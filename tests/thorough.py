import pytest


def quick_and_thorough(cases, *, quick):
    """Parameters of which `make test` runs the first `quick`, and `make test-all` every one."""
    return [pytest.param(case, marks=[pytest.mark.thorough] * (place >= quick)) for place, case in enumerate(cases)]
