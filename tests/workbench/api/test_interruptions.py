"""Threads and Ctrl-C must change no answer."""

import gc
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest

import probnetkat as pnk
from pnk_engine import deep_work
from tests.workbench.support import PATIENCE, write

# A fair walk from `start` reaches `end` before 0 with probability start/end.
WALK = """
field x  field up[] : 0..1
let step(end) = case { x = i -> (x <- i + 1 +[1/2] x <- i - 1) for i in 1..end - 1 }
let walk(end) = while x = 1..end - 1 do step(end)
let wins(start, end) = prob(x <- start; walk(end); x = end)
"""


@pytest.fixture(autouse=True)
def process_wide_settings_are_restored():
    before = sys.getrecursionlimit(), gc.isenabled()
    yield
    gc.collect()
    assert (sys.getrecursionlimit(), gc.isenabled()) == before


@contextmanager
def ctrl_c_at(call):
    """Raises `KeyboardInterrupt` on entering the function with that number, as a signal can."""
    calls = count()

    def trace(frame, *_):
        is_ours = frame.f_globals.get("__name__", "").startswith(("pnk_", "probnetkat"))
        # Python ignores an exception in a generator that it is cleaning up.
        is_generator = frame.f_code.co_flags & 0x20
        if is_ours and not is_generator and next(calls) == call:
            raise KeyboardInterrupt

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(before)


def is_interrupted(call, work):
    try:
        with ctrl_c_at(call):
            work()
    except KeyboardInterrupt:
        return True
    return False


def test_one_model_in_many_threads():
    model = pnk.loads(WALK)
    x, up, walk = model["x"], model["up"], model["walk"]

    def ask(end):
        built = up[end].set(1) >> x.set(2) >> walk(end) >> (x == end) >> (up[end] == 1)
        return model[f"wins(1, {end})"], built.prob()

    ends = [*range(3, 20)] * 2
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as threads:
            answers = list(threads.map(ask, sorted(ends)))
    finally:
        sys.setswitchinterval(interval)
    assert answers == [(Fraction(1, end), Fraction(2, end)) for end in sorted(ends)]


def test_a_thread_that_ends_its_deep_work_leaves_room_for_another():
    def depth(n):
        return n and 1 + depth(n - 1)

    has_entered, may_leave = threading.Event(), threading.Event()

    def first():
        with deep_work():
            has_entered.set()
            may_leave.wait(PATIENCE)

    thread = threading.Thread(target=first)
    thread.start()
    has_entered.wait(PATIENCE)
    with deep_work():
        may_leave.set()
        thread.join()
        assert depth(20_000) == 20_000


def test_ctrl_c_anywhere_in_a_question_changes_no_later_answer():
    call = 0
    while True:
        model = pnk.loads(WALK)
        x, wins, (_, member) = model["x"], model["wins"], model["[x, up[3]]"]
        built = member.set(1) >> x.set(3) >> model["walk"](4) >> (x == 4) >> (member == 1)
        if not is_interrupted(call, lambda: (model["wins(2, 5)"], built.prob())):  # noqa: B023
            break
        assert (wins(2, 5), built.prob()) == (Fraction(2, 5), Fraction(3, 4))
        assert built == model["up[3] <- 1; x <- 3; walk(4); x = 4"]
        call += 1 + call // 8
    assert call > 500


def test_what_was_made_before_ctrl_c_is_still_the_models_own():
    write("net.dot", "graph { 1 -- 2 }")
    model = pnk.loads('field f  let net = topology("net.dot")  let is_net(other) = other = net')
    net, f, chain = model["net"], model["f"], model["skip"]
    for step in range(5000):
        chain = chain >> f.set(step)
    Path("net.dot").unlink()
    assert is_interrupted(20, chain.prob)
    assert model["is_net"](net)
    assert chain == model["f <- 4999"]
