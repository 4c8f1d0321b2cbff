import pytest

from pnk_engine.lasting import knowledge, threshold


@pytest.fixture(autouse=True, params=[2, 16], ids=["causes by field", "causes as a whole"])
def trips_on_small_programs(monkeypatch, request):
    monkeypatch.setattr(threshold, "MANY_DRAWN", 1)
    monkeypatch.setattr(knowledge, "FEW_OUTCOMES", request.param)
