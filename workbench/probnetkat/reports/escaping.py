"""Keeps users' text from steering whatever shows it."""

import re

# Control characters, line separators, changes of writing direction, and what XML cannot hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(line: str) -> str:
    """Spells out each character that would act rather than show, as in `\\x1b`."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], line)
