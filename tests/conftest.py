import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """The tests leave the user's cache alone."""
    os.environ["QISKIT_QUOKKA_CACHE"] = str(tmp_path_factory.mktemp("cache"))
