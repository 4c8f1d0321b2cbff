"""Lark is imported only for a file with a syntax error."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(("query", "imports_lark"), [("show 1", False), ("show 1 +", True)])
def test_only_an_error_imports_lark(tmp_path, monkeypatch, query, imports_lark):
    (model := tmp_path / "model.pnk").write_text(f"import network\n{query}\n")
    mark = tmp_path / "imported"
    (tmp_path / "lark.py").write_text(f"open({str(mark)!r}, 'w').close()")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    command = [sys.executable, "-m", "probnetkat", "check", model]
    status = subprocess.run(command, capture_output=True).returncode
    assert (mark.exists(), status != 0) == (imports_lark, imports_lark)
