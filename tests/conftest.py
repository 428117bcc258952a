import os

import pytest
from hypothesis import HealthCheck, settings

# An internal fault must fail a test as itself, and not pass for a refusal.
os.environ["UNCBUDGET_DEBUG"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=120, derandomize=True, **_common)
settings.register_profile("long", max_examples=4000, **_common)
settings.load_profile("quick")

pytest.register_assert_rewrite("helpers")


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)
    monkeypatch.delenv("NO_COLOR", raising=False)
