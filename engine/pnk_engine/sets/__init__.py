"""The paper's semantics on sets of packets, literally: slow, general, and the oracle.

Knows no diagram, so that tests can check the one against the other.
"""

from pnk_engine.sets.big_step import BigStep
from pnk_engine.sets.packets import NO_PACKETS, Distribution, PacketSet, Slots
from pnk_engine.sets.small_step import SmallStep

__all__ = ["NO_PACKETS", "BigStep", "Distribution", "PacketSet", "Slots", "SmallStep"]
