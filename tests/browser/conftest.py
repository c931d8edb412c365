import os

import pytest
from jupyter_lab import Lab, chromium, find_browser, launched


@pytest.fixture(scope="package")
def browser():
    if find_browser() is None:
        reason = "no Chromium on PATH: install it, or set LIFETIME_LAB_BROWSER to a Chrome executable"
        (pytest.fail if os.environ.get("LIFETIME_LAB_NEEDS_BROWSER") else pytest.skip)(reason)
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with launched(tmp_path_factory.mktemp("jupyter")) as record:
        yield record


@pytest.fixture
def lab(browser, server):
    window = Lab(browser, server)
    yield window
    window.close()
