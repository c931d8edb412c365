import re
from pathlib import Path

import pytest

import lifetime_lab

ABOVE = {
    "data": "models methods widgets homework cli",
    "models": "methods widgets homework cli",
    "methods": "widgets homework cli",
    "widgets": "homework cli",
    "homework": "widgets cli",
}


@pytest.mark.parametrize("layer", ABOVE)
def test_imports_run_one_way(layer):
    sources = [path.read_text("utf-8") for path in (Path(lifetime_lab.__file__).parent / layer).rglob("*.py")]
    imported = set(re.findall(r"(?:from|import) lifetime_lab\.(\w+)", "\n".join(sources)))
    assert imported and not imported & set(ABOVE[layer].split())
