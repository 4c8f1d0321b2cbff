"""Two programs that are being compared, and the packets that a verdict on them is about."""

from collections.abc import Sequence
from typing import Literal

from pnk_engine.answers import EngineCounterexample
from pnk_engine.budget import Budget
from pnk_engine.deciding.distributions import Claim, find_gap
from pnk_engine.sets.big_step import BigStep
from pnk_engine.sets.packets import PacketSet
from pnk_engine.terms.fields import Family, Field, Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.owner import Terms


class Pair:
    """`shown` are the `fields` that count in an output; `with_resets` reset the others."""

    def __init__(
        self, terms: Terms, left: Term, right: Term, ignoring: Sequence[Field | Family]
    ) -> None:
        self.left, self.right = left, right
        self.fields = terms.used_fields(left, right)
        self.ignored = [f for f in self.fields if f in ignoring or f.family in ignoring]
        self.shown = [field for field in self.fields if field not in self.ignored]
        self.with_resets = [terms.ignoring(program, self.ignored) for program in (left, right)]

    def completed(self, packet: Packet) -> Packet:
        return {field: packet.get(field, field.domain[0]) for field in self.fields}

    def event(self, claim: Claim) -> Literal["exactly", "includes"]:
        return "exactly" if claim == "==" else "includes"

    def refute_on(
        self,
        inputs: PacketSet,
        claim: Claim,
        big_step: BigStep,
        budget: Budget,
        programs: Sequence[Term] = (),
    ) -> EngineCounterexample | None:
        """On this one input set. `programs` are `with_resets` in another layout."""
        left, right = [big_step.row(program, inputs) for program in programs or self.with_resets]
        if not (gap := find_gap(left, right, claim, budget)):
            return None
        before, after = [
            [dict(zip(self.fields, packet, strict=True)) for packet in sorted(packets)]
            for packets in (inputs, gap.output)
        ]
        shown = tuple({field: packet[field] for field in self.shown} for packet in after)
        return EngineCounterexample(tuple(before), self.event(claim), shown, gap.left, gap.right)
