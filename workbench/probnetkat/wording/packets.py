"""Packets, sets of them, and the changes that a program makes, in the language's own syntax."""

from collections.abc import Sequence

from probnetkat.results import FieldValue, OutputSet, Packet


def named(value: FieldValue) -> str:
    """A label is followed by what it stands for, as labels need not be distinct."""
    return value.text if value.label in (None, value.text) else f"{value.label} ({value.text})"


def field_name(value: FieldValue) -> str:
    return f"{value.field} ({value.link})" if value.link else value.field


def packet(fields: Packet) -> str:
    return ", ".join(f"{field_name(value)} = {named(value)}" for value in fields) or "any packet"


def packets(members: Sequence[Packet]) -> str:
    return " and ".join(f"{{{packet(fields)}}}" for fields in members) or "no packets"


def changes(outcome: OutputSet, *, by_name: bool = True) -> str:
    """The outcome as a program that has no choices."""

    def change(value: FieldValue) -> str:
        if by_name:
            return f"{field_name(value)} <- {named(value)}"
        return f"{value.field} <- {value.text}"

    copies = ["; ".join(map(change, fields)) or "skip" for fields in outcome.packets]
    if outcome.unlisted:
        copies.append(f"… ({outcome.unlisted:,} more)")
    return " & ".join(copies) or "drop"
