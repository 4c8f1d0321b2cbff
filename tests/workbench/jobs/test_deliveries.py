"""Bounds on each switch's delivery, for where the exact table takes too long."""

from pnk_engine import Rational
from pnk_engine.budget import OutOfTime
from probnetkat.jobs.deliveries import survey
from probnetkat.wording.bounds import enclosing
from probnetkat.wording.deliveries import delivery_lines
from tests.workbench.jobs.test_answers import session_of

RING = """import network
let net = graph([[s, s % 12 + 1] for s in 1..12])
let m = model(net, 1, reconverged, lasting(independent(1/997)))
"""


def test_bounds_hold_the_closed_form_for_a_ring():
    def too_dear(*_):
        raise OutOfTime

    session = session_of(RING)
    session.solver.table = too_dear
    answer, delivery = survey(session, session.evaluator.lookup("m"), 1, patience=600)
    assert answer is None and len(delivery.by_switch) == 12
    works = Rational(996, 997)
    for row in delivery.by_switch:
        hops = row.switches[0] - 1
        low, high = enclosing(row.delivered)
        assert low <= 1 - (1 - works**hops) * (1 - works ** (12 - hops)) <= high <= low + 1e-11
    assert delivery.by_switch[0].switches == (7,)
    assert "bounds" in delivery_lines(delivery)[1]
