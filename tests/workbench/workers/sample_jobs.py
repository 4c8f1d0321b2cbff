"""Jobs for the tests of workers."""

import time

from probnetkat.results import Answer


def count_visits(session):
    session.visits = getattr(session, "visits", 0) + 1
    return session.visits


def chatter(session):
    print("noise", flush=True)
    return "done"


def report_then_hang(session, known):
    session.report(known)
    time.sleep(600)


def crash(session):
    raise KeyError("oops")


def fail_then_crash(session):
    session.report(Answer("fails"))
    session.report("a later remark")
    crash(session)
