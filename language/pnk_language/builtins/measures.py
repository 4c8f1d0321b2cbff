"""Built-ins that ask the solver for a number."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Final

from pnk_engine import answers
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.rational import Rational
from pnk_language.builtins.estimated import Estimated
from pnk_language.builtins.registry import builtin
from pnk_language.builtins.runtime import Measurement, Runtime
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import INF, Number
from pnk_language.values.lazy_numbers import simplest
from pnk_language.values.printing import value_text
from pnk_language.values.rate_numbers import as_number
from pnk_language.values.refusals import Refusal

MEASURES: Final = ("prob", "min_prob", "mean_hops")
"""Those that call the solver."""


@builtin
def _hop(runtime: Runtime) -> Term:
    """Does nothing, like `skip`, and counts as one hop for `prob(p, n)` and `mean_hops(p)`."""
    return runtime.terms.hop


@builtin
def _prob(runtime: Runtime, p: Term, n: Number = INF) -> Any:
    """The probability that `p` delivers a packet; with `n`, within `n` hops. `p` must set each
    field that the answer depends on."""
    if n != INF and not (isinstance(n, int) and n >= 0):
        raise Refusal("not-natural", "a number of hops is a natural number or `inf`", 1)
    hops = n if isinstance(n, int) else None
    with answerable(program=0):
        if lazy := _estimated(runtime, p, hops=hops):
            return _record(runtime, Measurement("prob", p, lazy.bounds, hops, lazy=lazy))
        value = runtime.solver.prob(p, hops)
    return _record(runtime, Measurement("prob", p, value, hops))


@builtin
def _mean_hops(runtime: Runtime, p: Term) -> Any:
    """The expected number of `hop`s of a packet that `p` delivers."""
    with answerable(program=0):
        value = runtime.solver.mean_hops(p)
    return _record(runtime, Measurement("mean_hops", p, value))


@builtin
def _min_prob(runtime: Runtime, t: Term, p: Term) -> Any:
    """The least probability that `p` delivers, over the input packets that satisfy `t`.
    A failed check names that packet."""
    if not t.is_predicate:
        raise Refusal("not-a-predicate", "the inputs are given by a predicate, not a program", 0)
    with answerable(program=1):
        if lazy := _estimated(runtime, p, t):
            measured = Measurement(
                "min_prob", p, lazy.bounds, packet=lazy.packet, lazy=lazy, inputs=t
            )
            return _record(runtime, measured)
        least = runtime.solver.min_prob(t, p)
    return _record(runtime, Measurement("min_prob", p, least.value, packet=least.packet, inputs=t))


def _estimated(
    runtime: Runtime, program: Term, inputs: Term | None = None, hops: int | None = None
) -> Estimated | None:
    """Does the first work at once, so that a question with no answer is an error right here."""
    estimate = None if runtime.takes_formulas else runtime.solver.estimate(program, inputs, hops)
    if estimate is None:
        return None
    while estimate.high - estimate.low >= 1:
        runtime.look_at_clock()
        estimate.narrow(Rational(1, 2))
    return Estimated(estimate, runtime.caller, partial(_narrowing, runtime))


@contextmanager
def _narrowing(runtime: Runtime, bounds: Bounds) -> Iterator[None]:
    runtime.on_bounds(bounds)
    runtime.look_at_clock()
    with answerable(program=0):
        yield


def _record(runtime: Runtime, measurement: Measurement) -> Any:
    runtime.measurements.append(measurement)
    value = measurement.value
    return simplest(measurement.lazy) if isinstance(value, Bounds) else as_number(value)


@contextmanager
def answerable(program: int) -> Iterator[None]:
    try:
        yield
    except answers.DependsOnInput as error:
        name, least = error.field.name, value_text(error.field.domain[0], 40)
        message = (
            f"the answer depends on the input's `{name}`; set it first, as in "
            f"`{name} <- {least}; …`, or ask for the worst input with `min_prob`"
        )
        raise Refusal("depends-on-input", message, program) from None
    except answers.CopiesPackets:
        message = "hops are counted along the path of one packet, and this program copies packets"
        raise Refusal("copies-packets", message, program) from None
    except answers.FractionalHop:
        message = "a bound on hops needs each `hop_of` to have a whole length"
        raise Refusal("not-natural", message, program) from None
    except answers.NeverDelivered:
        message = "this program never delivers, so there is no mean number of hops"
        raise Refusal("never-delivered", message, program) from None
    except answers.NoSuchPacket:
        raise Refusal("no-such-packet", "no packet satisfies this predicate", 0) from None
