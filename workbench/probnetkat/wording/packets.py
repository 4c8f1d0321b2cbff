"""Packets, sets of them, and the changes that a program makes, in the language's own syntax."""

from collections.abc import Sequence

from probnetkat.results import OutputSet, Packet


def packet(fields: Packet) -> str:
    return ", ".join(f"{value.field} = {value.text}" for value in fields) or "any packet"


def packets(members: Sequence[Packet]) -> str:
    return " and ".join(f"{{{packet(fields)}}}" for fields in members) or "no packets"


def changes(outcome: OutputSet) -> str:
    """The outcome as a program that has no choices."""
    copies = [
        "; ".join(f"{value.field} <- {value.text}" for value in fields) or "skip"
        for fields in outcome.packets
    ]
    if outcome.unlisted:
        copies.append(f"… ({outcome.unlisted:,} more)")
    return " & ".join(copies) or "drop"
