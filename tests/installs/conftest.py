from pathlib import Path

import pytest

from tests.installs.environments import LINE, MODEL, Environments


@pytest.fixture(scope="session")
def environments(tmp_path_factory):
    return Environments(tmp_path_factory.mktemp("environments é"))


@pytest.fixture(autouse=True)
def in_a_users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line.gml").write_text(LINE)
    Path("line.pnk").write_text(MODEL)
