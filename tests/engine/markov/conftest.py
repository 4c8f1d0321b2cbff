import pytest

from pnk_engine.markov import large
from pnk_engine.markov.certified import CertifiedSolver


@pytest.fixture
def every_chain_is_large(monkeypatch):
    monkeypatch.setattr(large, "LARGE", 2)
    monkeypatch.setattr(large, "WIDE", 0)
    monkeypatch.setattr(CertifiedSolver, "beats_elimination", lambda self: True)


@pytest.fixture
def solved_by_floats(monkeypatch):
    """The solvers that have returned an exact answer."""
    solvers, exactly = [], CertifiedSolver.exactly

    def record(self):
        solved = exactly(self)
        solvers.append(self)
        return solved

    monkeypatch.setattr(CertifiedSolver, "exactly", record)
    return solvers
